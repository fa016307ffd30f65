"""The immutable graph, and the ways in and out of it.

Start with `graph.py`. `read.py` and `write.py` handle files, in the formats of `formats/table.py`.
`convert.py` handles the graphs of other libraries, with a reader for each in `libraries/`. Every
reader gives the `Edges` of `edges.py`.
"""
