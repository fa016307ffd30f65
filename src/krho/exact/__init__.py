"""The algorithms that prove optimality. Start with `exact.py`, or `ilp.py` for the paper's.

Each hands its search, `search.py` or `flow_search.py`, to a process of its own.
"""
