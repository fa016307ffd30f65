"""Files that are not text, each read by its own library. Start with `guards.py`."""
