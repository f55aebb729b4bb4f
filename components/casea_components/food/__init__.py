"""Crops, and the making of food from them."""
