"""Follows docs/tutorial.md in the working directory, with the krho of the Python that runs this."""

import csv
import re
import shlex
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "tutorial.md"
BLOCK = re.compile(r"(?:it as `([\w.]+)`:\n\n|this as\s`([\w.]+)`.*\n\n)?```(\w+)\n((?s:.*?))```")

sys.path.insert(0, "")
names = {}
for python_file, other_file, language, code in BLOCK.findall(PAGE.read_text(encoding="utf-8")):
    if file := python_file or other_file:
        Path(file).write_text(code, encoding="utf-8")
    elif language == "python":
        exec(compile(code, PAGE.name, "exec"), names)
    else:
        subprocess.run([sys.executable, "-m", *shlex.split(code)], check=True)

for path in ("streets.png", *re.findall(r"`(results/[\w/.]+)`", PAGE.read_text(encoding="utf-8"))):
    assert Path(path).stat().st_size, path
with open("results/mine/tables/large.csv", encoding="utf-8") as table:
    rows = list(csv.DictReader(table))
sizes = {
    name: [int(r["shortcuts"]) for r in rows if r["algorithm"] == name] for name in ("dp", "mine")
}
assert sizes["mine"] and all(a <= b for a, b in zip(sizes["mine"], sizes["dp"], strict=True))
assert all(int(row["max_substeps"]) <= int(row["k"]) + 2 for row in rows)
