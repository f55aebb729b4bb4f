"""Design solves, sweeps, sizing and equivalent system mass."""
