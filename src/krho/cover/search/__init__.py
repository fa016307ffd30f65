"""Runs the kernels on one table, behind the face of `../interface.py`. Start with `on_pairs.py`."""
