"""A function for each figure. `resources.py` is the shortest file to start with."""
