"""Files that declare their size above their edges, a format a file. Start with `dimacs.py`."""
