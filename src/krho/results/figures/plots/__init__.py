"""A file for each figure. `edge_blowup.py` is the shortest to start with."""
