"""A reader for each file format. `names.py` lists them, and `../read.py` chooses among them."""
