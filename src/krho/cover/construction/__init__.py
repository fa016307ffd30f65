"""Builds a first solution. Start with `greedy.py`."""
