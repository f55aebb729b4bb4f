"""Data definitions, records, units and case files."""
