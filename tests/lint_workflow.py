"""`snakemake --lint`, without its wish for a conda environment or a container on each rule.

Jobs call the Python that runs Snakemake, which has krho in it, so they would ignore either.
"""

import re
import subprocess
import sys

NOT_FOLLOWED = "Specify a conda environment or container for each rule"

command = [sys.executable, "-m", "snakemake", "--lint", "--config", "solver=highs"]
done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
lints = re.findall(r"^ +\* (.*)", done.stdout, re.MULTILINE)
if any(not lint.startswith(NOT_FOLLOWED) for lint in lints) or (done.returncode and not lints):
    sys.exit(done.stdout)
