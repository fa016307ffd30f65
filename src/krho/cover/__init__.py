"""The `cover` heuristic. Start with `cover.py`; docs/cover.md explains the method.

`method.py` picks one of the two `tables/`, and a plan takes it from there. A plan builds a
`search/`, which runs the kernels of `construction/` and `improvement/` within `effort.py`. All
that `stages.py` and `improvement/` know of either table is in `interface.py`.
"""
