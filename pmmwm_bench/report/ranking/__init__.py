"""Ranking any algorithms by their objectives and their times."""
