"""What a radio's user asks of a solution: diversity, the sky's share, and the worst in a band."""
