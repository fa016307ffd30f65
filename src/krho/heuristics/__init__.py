"""The paper's heuristics, with a file for each technique.

Start with `paper.py`, which names their sequences of stages.
"""
