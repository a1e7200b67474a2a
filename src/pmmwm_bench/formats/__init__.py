"""Files: generated instances, users' cost tables and plans."""
