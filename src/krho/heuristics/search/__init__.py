"""The search below every technique: a source's ball, and its closest-path tree.

Start with `closest_paths.py`.
"""
