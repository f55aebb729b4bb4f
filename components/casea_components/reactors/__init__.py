"""Chemical reactors and the CO2 liquefier, with the chemistry and the cooled core that they share."""
