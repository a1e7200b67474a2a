"""The paper's grid and the families of instances."""
