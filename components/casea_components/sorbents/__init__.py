"""Sorbents that take carbon dioxide and water from a gas."""
