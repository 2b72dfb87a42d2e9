"""What the API asks of whatever computes, and the way into the C++ core."""
