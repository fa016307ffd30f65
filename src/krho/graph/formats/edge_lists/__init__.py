"""Files with one edge a row. Start with `edge_list.py`; `guessing/` keeps other forms out."""
