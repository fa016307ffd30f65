"""The problem as a solver sees it. All models start from `balls.py`.

`flow_model.py` is for a back end. `two_hop.py` and `any_hops.py` are for our branch and cut.
"""
