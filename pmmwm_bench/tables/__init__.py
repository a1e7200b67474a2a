"""What users bring: from a file's cells, through their roles, to costs."""
