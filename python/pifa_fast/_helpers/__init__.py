"""Plain helpers, which know nothing of antennas."""
