"""Boundaries, lines, pumps, valves and stores."""
