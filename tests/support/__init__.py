"""What the tests share: slow and obvious answers, invented inputs, and ways to run us."""
