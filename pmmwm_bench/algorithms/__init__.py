"""A file for each whole algorithm, and `solve`."""
