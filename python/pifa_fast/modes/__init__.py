"""Characteristic modes: the currents that a structure carries by its shape alone."""
