"""Recorded series, reports, plots and export."""
