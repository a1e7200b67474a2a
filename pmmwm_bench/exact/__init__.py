"""Exact methods: column generation, branch and bound, diving and integer programs."""
