"""Bytes to fields and numbers, and back, with no Python object per row.

Start with `source.py`, which decodes a file, and then `fields.py`.
"""
