"""Covering LPs: their rows, a first-order solver and {0,½}-cuts. Start with `covering_rows.py`."""
