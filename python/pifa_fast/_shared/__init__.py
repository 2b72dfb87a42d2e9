"""The arguments and calls that the core's classes share with the reference's."""
