"""The Network Repository, or a mirror of it. Start with `client.py`."""
