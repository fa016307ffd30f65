"""Our heuristic: greedy insertion by gain, then local search. Start with `cover.py`."""
