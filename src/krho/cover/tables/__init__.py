"""The two kinds of table, and the moves that keep their hop counts true.

`pairs/` knows every shortest path of a pair, and `paths/` follows one. Start with `moves.py`.
"""
