"""Our own branch and cut, on the rows and the LP of `bounds/`. Start with `branch_and_cut.py`."""
