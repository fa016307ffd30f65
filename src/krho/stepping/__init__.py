"""Radius stepping, the parallel algorithm that shortcuts are for. Start with `paths.py`."""
