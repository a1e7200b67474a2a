"""The problem: instances, solutions and the independent verifier."""
