"""The immutable graph, and the ways in and out of it.

Start with `graph.py`. `read.py` and `write.py` handle files, and `convert.py` other libraries.
"""
