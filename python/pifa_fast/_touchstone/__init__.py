"""Reads Touchstone files. It lies below `circuits`, since a load may be given as a file."""
