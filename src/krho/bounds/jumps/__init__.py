"""Finds the jump rows that a fractional solution violates. Start with `separator.py`."""
