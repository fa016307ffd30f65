"""Our own branch and cut, for k = 2. Start with `branch_and_cut.py`."""
