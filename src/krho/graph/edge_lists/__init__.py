"""Text with one edge a row, which has no mark and many dialects. Start with `reader.py`."""
