"""Timers and controllers."""
