"""Running many instances: configs, tasks, and local and cluster workers."""
