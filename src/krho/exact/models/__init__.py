"""The problem as integer programs and as clauses. Start with `model.py`."""
