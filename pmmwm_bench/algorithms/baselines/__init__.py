"""Other methods for the problem, against which the main ones are compared."""
