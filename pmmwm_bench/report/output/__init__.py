"""Writing a report: its page, its files, and its text for the terminal."""
