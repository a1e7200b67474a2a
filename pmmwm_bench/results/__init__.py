"""Stored results: rows, the folder, its lock and machines."""
