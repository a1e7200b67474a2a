"""What the lines and columns of a table mean: names, costs, totals or notes."""
