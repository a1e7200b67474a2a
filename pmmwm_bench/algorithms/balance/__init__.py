"""`mp-balance` and `exact`, which improve a solution and a lower bound until they meet."""
