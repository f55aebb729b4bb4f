"""Cabins, their crew and their atmosphere."""
