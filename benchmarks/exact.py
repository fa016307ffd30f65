"""How many optima `exact` and `ilp` prove at ρ = n−1, with one-way shortcuts.

Finished solves are kept in a file, so a second run goes on from there.

    python benchmarks/exact.py --jobs 2
    python benchmarks/exact.py --gilbert 35 40 --hyperbolic --markov --no-reference
    python benchmarks/exact.py -k 3 --gilbert 30 --ilp-samples 0 --no-reference --threads 2
"""

import argparse
import itertools
import json
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

from harness import print_table, reference_graph, reference_rows

import krho
from krho.algorithms import ALGORITHMS
from krho.graph.graph import Graph
from krho.instances.models.seeds import derive_seed
from krho.loading import compile_kernels

SIZES = {
    "gilbert": [20, 25, 30, 35, 40, 45, 50],
    "hyperbolic": [30, 50, 70, 200],
    "markov": [30, 50, 70, 200],
}
LARGEST_CONNECTED = 70
Record = dict[str, Any]


class Task(NamedTuple):
    """For the model `reference`, `sample` is a row of optima.csv."""

    model: str
    size: int
    sample: int
    algorithm: str
    seed: int
    solver: str
    time_limit: float
    revision: int
    k: int = 2
    threads: int = 1


def draw(task: Task) -> Graph:
    """A connected draw. Where those are too rare, the first largest component of `size` nodes or
    more, from ever larger graphs."""
    for extra in itertools.count():
        seed = derive_seed("exact benchmark", task.seed, task.model, task.size, task.sample, extra)
        connectivity = "connected" if task.size <= LARGEST_CONNECTED else "largest"
        graph = krho.generate(task.model, task.size + extra, seed=seed, connectivity=connectivity)
        if graph.nodes >= task.size:
            break
    return graph


def run(task: Task) -> Record:
    problem: dict[str, Any] = {"k": task.k, "rho": "n-1", "one_way": True}
    if task.model == "reference":
        row = reference_rows("optima.csv")[task.sample]
        graph = reference_graph(row["graph"])
        problem = {"k": int(row["k"]), "rho": row["rho"], "ties": row["ties"]}
        problem["one_way"] = row["one_way"] == "true"
    else:
        graph = draw(task)
    limits = {name: getattr(task, name) for name in ("threads", "time_limit", "solver")}
    solution = krho.solve(graph, algorithm=task.algorithm, **problem, **limits)
    if solution.status == "interrupted":
        raise KeyboardInterrupt
    return {
        "task": task,
        "nodes": graph.nodes,
        "shortcuts": len(solution),
        "bound": solution.lower_bound,
        "proven": solution.status == "optimal",
        "seconds": solution.seconds,
    }


def plan(arguments: argparse.Namespace) -> list[Task]:
    def task(model: str, size: int, sample: int, algorithm: str) -> Task:
        settings = arguments.seed, arguments.solver, arguments.time_limit
        more = ALGORITHMS[algorithm].revision, arguments.k, arguments.threads
        return Task(model, size, sample, algorithm, *settings, *more)

    tasks = []
    for index, row in enumerate([] if arguments.no_reference else reference_rows("optima.csv")):
        small = int(row["graph"].split("-")[1]) <= 20
        tasks += [task("reference", 0, index, name) for name in ["exact", "ilp"][: 1 + small]]
    for sample, model in itertools.product(range(arguments.samples), SIZES):
        for size in getattr(arguments, model):
            tasks.append(task(model, size, sample, "exact"))
            if sample < arguments.ilp_samples and size <= (30 if model == "gilbert" else 70):
                tasks.append(task(model, size, sample, "ilp"))
    return tasks


def run_missing(tasks: list[Task], path: Path, jobs: int) -> dict[Task, Record]:
    path.parent.mkdir(parents=True, exist_ok=True)
    lines = path.read_text().splitlines() if path.exists() else []
    records = [json.loads(line) for line in lines if line.endswith("}")]
    done = {Task(*record["task"]): record for record in records}
    pool = ProcessPoolExecutor(jobs, mp_context=get_context("spawn"))
    try:
        for future in as_completed([pool.submit(run, task) for task in tasks if task not in done]):
            record = done[future.result()["task"]] = future.result()
            with path.open("a") as file:
                file.write("\n" + json.dumps(record))
            print(record, file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    return {task: done[task] for task in tasks}


def report(results: dict[Task, Record]) -> None:
    proven, speed = [], []
    for model, size, algorithm in sorted({(t.model, t.size, t.algorithm) for t in results}):
        group = {
            t: r for t, r in results.items() if (*t[:2], t.algorithm) == (model, size, algorithm)
        }
        seconds = [record["seconds"] for record in group.values()]
        gaps = [1 - r["bound"] / r["shortcuts"] for r in group.values() if not r["proven"]]
        nodes = round(statistics.mean(record["nodes"] for record in group.values()))
        times = (f"{pick(seconds):.2f}" for pick in (statistics.median, statistics.mean, max))
        gap = f"{statistics.mean(gaps):.1%}, {max(gaps):.1%}" if gaps else "–"
        proven.append(
            [model, nodes, algorithm, f"{len(group) - len(gaps)}/{len(group)}", *times, gap]
        )
        slow = [task for task in group if algorithm == "ilp" and group[task]["seconds"] > 1]
        if ratios := [group[t]["seconds"] / results[twin(t)]["seconds"] for t in slow]:
            mean, stopped = (
                statistics.geometric_mean(ratios),
                sum(not group[t]["proven"] for t in slow),
            )
            speed.append([model, nodes, len(slow), stopped, f"{mean:.0f}", f"{min(ratios):.0f}"])
    print_table(
        [
            "Model",
            "Mean n",
            "Algorithm",
            "Proven",
            "Median s",
            "Mean s",
            "Most s",
            "Open gap: mean, most",
        ],
        proven,
    )
    print_table(
        [
            "Model",
            "Mean n",
            "`ilp` over 1 s",
            "Of those, stopped",
            "Speed-up, geometric mean",
            "Least",
        ],
        speed,
    )


def twin(task: Task) -> Task:
    return task._replace(algorithm="exact", revision=ALGORITHMS["exact"].revision)


def check(results: dict[Task, Record]) -> None:
    """Stop if a solution beats a bound: the other algorithm's, or a reference optimum."""
    for task, record in results.items():
        other = results[twin(task)]
        if task.model == "reference":
            other = dict.fromkeys(
                ("bound", "shortcuts"), int(reference_rows("optima.csv")[task.sample]["optimum"])
            )
        if record["shortcuts"] < other["bound"] or other["shortcuts"] < record["bound"]:
            sys.exit(f"contradiction: {record} against {other}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    for model, sizes in SIZES.items():
        parser.add_argument(f"--{model}", type=int, nargs="*", default=sizes, metavar="N")
    parser.add_argument("-k", type=int, default=2)
    parser.add_argument("--threads", type=int, default=1, help="per solve")
    parser.add_argument("--samples", type=int, default=10)
    parser.add_argument(
        "--ilp-samples", type=int, default=3, help="how many of them ilp solves too"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=120.0)
    parser.add_argument("--solver", default="highs", choices=["highs", "gurobi"])
    parser.add_argument("--jobs", type=int, default=1, help="solves side by side")
    parser.add_argument("--no-reference", action="store_true", help="skip the reference optima")
    parser.add_argument("--records", type=Path, default=Path("results/benchmarks/exact.jsonl"))
    arguments = parser.parse_args()
    compile_kernels(["ilp", "exact"])
    results = run_missing(plan(arguments), arguments.records, arguments.jobs)
    check(results)
    report(results)


if __name__ == "__main__":
    main()
