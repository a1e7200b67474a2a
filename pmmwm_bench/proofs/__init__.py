"""Lower bounds and what proves them."""
