"""What `krho campaign` and `krho replay` do around the workflow. Start with `conduct.py`."""
