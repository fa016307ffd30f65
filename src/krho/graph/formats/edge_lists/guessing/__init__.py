"""Whether rows with no mark are edges. Start with `shapes.py`, which knows the other forms."""
