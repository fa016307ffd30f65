"""Our own branch and cut, for k = 2. Start with `search_tree.py`."""
