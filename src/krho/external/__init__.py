"""Algorithms from outside krho: a user's Python function, or any program.

Start with `function.py`. Both kinds answer with pairs of nodes, which `pairs.py` weighs.
"""
