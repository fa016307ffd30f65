"""The table of pairs, and the moves that keep it true: gain, insertion and removal.

Start with `pairs.py` and `state.py`.
"""
