"""Placement, routing and drawing of a subsystem, free of any terminal library."""
