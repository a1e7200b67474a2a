"""`solve`, what all algorithms share, and a folder for each family of them."""
