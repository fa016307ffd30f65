"""Files with one edge a row. Start with `edge_list.py`; `shapes.py` keeps other forms out."""
