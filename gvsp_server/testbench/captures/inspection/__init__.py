"""`inspect`: the story of a captured session, and the faults of either side."""
