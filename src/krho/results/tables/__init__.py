"""The CSV tables of a result folder, and their checks. Start with `csv_tables.py`."""
