"""The library behind the Snakemake workflow.

`config/` is what was asked, `store/` the records, `plan/` what is left, `run/` one job, and
`control/` what the commands do. Start with `plan/planner.py`, which answers the Snakefile.
"""

from krho.campaign.config.home import HOME

__all__ = ["SNAKEFILE"]

# For `include:` and `module` in a Snakefile of one's own.
SNAKEFILE = str(HOME / "workflow" / "Snakefile")
