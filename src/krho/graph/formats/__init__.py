"""A reader for each file format, in folders by family.

Start with `detect.py`, which tells the formats apart. `../format_names.py` lists the readers.
"""
