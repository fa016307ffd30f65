"""The table of pairs, which can choose among tied paths. Start with `plan.py` and `table.py`.

A matrix is run by `matrix_plan.py` and `search.py`, and gets its shortcuts from `greedy.py` or
`hubs.py`. A hashed table is run by `hashed_search.py`, and gets them from `votes.py`. Both make the
same moves.
"""
