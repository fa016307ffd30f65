"""The README's example with an empty kernel cache, as a multiple of its usual time.

Each time is that of a whole Python process. The target is 15, and the goal 8.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import print_table

README = Path(__file__).parents[1] / "README.md"


def examples() -> dict[str, str]:
    """The first Python example, whole and up to its solution."""
    blocks = re.findall(r"```python\n(.*?)```", README.read_text(encoding="utf-8"), re.DOTALL)
    whole = next(block for block in blocks if "krho.solve" in block)
    solving = whole[: whole.index("\n", whole.index("krho.solve"))]
    return {"up to `krho.solve`": solving, "whole, with its picture": whole}


def seconds(script: str, folder: str, cache: str | None) -> tuple[float, float]:
    """Wall and CPU time, helper processes included."""
    environment = os.environ | ({"KRHO_CACHE_DIR": cache} if cache else {})
    started, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [sys.executable, "-c", script]
    subprocess.run(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, check=True)
    used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used
    return time.perf_counter() - started, used


def row(name: str, script: str, cold: bool, repeats: int) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        cache = f"{folder}/kernels" if cold else None
        first, cpu = seconds(script, folder, cache)
        usual = min(seconds(script, folder, cache)[0] for _ in range(repeats))
    return [name, f"{first:.1f}", f"{cpu:.1f}", f"{usual:.2f}", f"{first / usual:.1f}×"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="the usual time is their best")
    parser.add_argument("--warm", action="store_true", help="only try it, with the usual cache")
    arguments = parser.parse_args()
    rows = (row(*case, not arguments.warm, arguments.repeats) for case in examples().items())
    print_table(["Example", "First, s", "Its CPU time, s", "Usual, s", "Ratio"], rows)


if __name__ == "__main__":
    main()
