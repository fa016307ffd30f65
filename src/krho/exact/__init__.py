"""The algorithms that prove optimality. Start with `exact.py`, or `ilp.py` for the paper's.

They hand `prove.py` and `prove_by_flow.py` to a process of their own.
"""
