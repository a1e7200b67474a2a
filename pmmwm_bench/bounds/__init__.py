"""Lower bounds on the objective, and the certificates that let others check them."""
