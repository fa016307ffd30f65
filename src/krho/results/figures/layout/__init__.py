"""What figures share: the page, the colours, the marks and the words. Start with `sheet.py`."""
