"""File formats, each read into a grid of cells or straight into an array."""
