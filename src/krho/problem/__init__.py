"""What is asked and what is answered.

Start with `problem.py`. An algorithm sees `run.py`, and a user `solution.py`.
"""
