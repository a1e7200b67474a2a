"""What `run` prints and hands out when its runs are done."""
