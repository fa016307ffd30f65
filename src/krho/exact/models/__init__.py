"""The problem as an integer program, and at k = 2 as clauses. Start with `model.py`."""
