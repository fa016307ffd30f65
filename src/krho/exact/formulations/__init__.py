"""What the branch and cut needs to know about a problem. Start with `formulation.py`."""
