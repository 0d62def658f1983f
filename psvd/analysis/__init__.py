"""What does a decomposition mean? PCA, and what is built on it."""
