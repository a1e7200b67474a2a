"""Whole algorithms, the lower bound, and `solve`."""
