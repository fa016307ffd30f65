"""A file for each format. Start with `table.py`, which lists them, and then `detect.py`."""
