"""Checks shortcuts from scratch, and shares no code with the algorithms that it checks.

Start with `verdict.py`.
"""
