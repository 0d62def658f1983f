"""Compute what a page shows once, in turn with other visitors."""
