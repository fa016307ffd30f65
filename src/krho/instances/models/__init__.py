"""The random models and the paper's constructions. Start with `generate.py`."""
