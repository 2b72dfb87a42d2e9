"""Chooses the parts that match an antenna to a radio, outside the field solve."""
