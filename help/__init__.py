"""HELP topics, in Markdown."""
