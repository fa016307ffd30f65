"""The table of pairs, which can choose among tied paths. Start with `table.py` and `state.py`."""
