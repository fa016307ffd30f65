"""Draws the tables. `catalog.py` lists every file, and `draw.py` writes them."""
