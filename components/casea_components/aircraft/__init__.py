"""Aircraft environmental control: air cycles and vapour cycles, after the AECS program."""
