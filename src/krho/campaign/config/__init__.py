"""What was asked: presets, the user's changes, and their checks. Start with `settings.py`."""
