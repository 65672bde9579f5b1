"""Static problems with pairs, trips and mixed fleets: ours against the peers, and over time."""
