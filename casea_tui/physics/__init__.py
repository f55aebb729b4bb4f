"""Constituents, streams and the correlations that components share."""
