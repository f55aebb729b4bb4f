"""Data definitions, one TOML file per type."""
