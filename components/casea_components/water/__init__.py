"""Water use, recovery, polishing and monitoring."""
