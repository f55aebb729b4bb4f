"""Command files that build the bundled cases."""
