"""Runs a search in a process that can be ended at its limits. Start with `supervisor.py`."""
