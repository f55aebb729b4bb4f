"""Components whose behaviour the user writes."""
