"""What reports and plans share: the templates of their pages, and the look of their figures."""
