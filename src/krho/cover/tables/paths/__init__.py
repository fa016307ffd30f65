"""The table of paths, which follows one path per pair. Start with `cells.py`, then `tiles.py`."""
