"""HiGHS and Gurobi behind one interface. Start with `solvers.py`."""
