"""Results against an axis: a parameter that was swept, or an attribute of the instances."""
