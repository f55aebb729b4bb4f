"""Heat exchangers, loads and radiators."""
