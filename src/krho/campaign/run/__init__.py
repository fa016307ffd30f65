"""One job of the workflow. Start with `job.py`."""
