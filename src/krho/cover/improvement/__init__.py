"""Makes a solution smaller. Start with `improve.py`."""
