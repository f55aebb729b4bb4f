"""Electrochemical stacks: electrolysers, the fuel cell and the CO2 concentrator."""
