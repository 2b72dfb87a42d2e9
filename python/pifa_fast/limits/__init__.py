"""What any antenna in a region can reach: the least Q, the best efficiency, the widest band."""
