"""The paper's grid and its three families of instances."""
