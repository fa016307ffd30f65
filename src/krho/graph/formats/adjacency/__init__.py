"""Files that list the neighbours of each node, a format a file. Start with `adjlist.py`."""
