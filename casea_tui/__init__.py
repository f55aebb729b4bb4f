"""CASE/A for the terminal."""
