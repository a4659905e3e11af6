"""Speed, measured as ratios to a peer in the same run. `make benchmark` runs them all."""
