"""What we write: instance files, plans, escaping, atomic writes."""
