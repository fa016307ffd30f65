"""Adjacency matrices as text. Start with `matrix_market.py`; `dense.py` reads a full block."""
