"""Searches over a model: for its best match, and for a feed."""
