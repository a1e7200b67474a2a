"""Splitting matched rows into parts: RPH, local search and balancing."""
