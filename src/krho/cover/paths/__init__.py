"""The table of paths, which follows one path per pair. Start with `plan.py` and `cells.py`."""
