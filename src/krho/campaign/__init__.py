"""The library behind the Snakemake workflow.

`config/` is what was asked, `plan/` what is left, `run/` one job, and `store/` the records.
Start with `plan/planner.py`, which answers the Snakefile.
"""
