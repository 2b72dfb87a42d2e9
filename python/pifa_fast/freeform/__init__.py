"""Copper of any shape, found for a region of a board."""
