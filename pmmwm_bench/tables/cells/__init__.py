"""What a single cell holds: a number, a time, a mark for a forbidden pair, or text."""
