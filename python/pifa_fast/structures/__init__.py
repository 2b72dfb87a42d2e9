"""Any metal and dielectrics with any ports, for the full-wave solver."""
