"""Speed and memory, always as ratios to peers measured in the same run."""
