"""What is left: the config spelled out into runs, and packed into jobs. Start with `planner.py`."""
