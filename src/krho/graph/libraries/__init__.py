"""Readers for what other libraries hold in memory. `../convert.py` chooses among them.

Start with `networks.py`. No library is imported before one of its objects is given.
"""
