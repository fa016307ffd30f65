"""The table of pairs, which can choose among tied paths. Start with `plan.py` and `table.py`."""
