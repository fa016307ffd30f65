"""The paper's claims, each judged by a stated rule. Start with `table.py`."""
