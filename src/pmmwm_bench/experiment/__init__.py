"""Running many instances: selection, workers and the results folder."""
