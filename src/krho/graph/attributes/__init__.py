"""What the named columns and attributes of edges mean, in a file and in an object alike.

Start with `columns.py`, which finds the ends and the weight of a table by their names.
"""
