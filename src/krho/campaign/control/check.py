"""Rechecks the rows of a result folder against what it keeps, with the two checkers alone."""

import functools
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from krho.bounds.checker import check_certificate
from krho.campaign.run import answers
from krho.campaign.store.folder import Folder, campaign_folder
from krho.campaign.store.kept import Kept
from krho.campaign.store.records import all_records
from krho.errors import InputError, InvalidSolutionError
from krho.problem.problem import Problem, make_problem
from krho.problem.verifier.verdict import find_violation
from krho.results.tables.consistency import check_consistency
from krho.results.tables.csv_tables import EXPERIMENTS, FAILURES, read_table, stored_table
from krho.runtime.progress import progress_bar

Row = dict[str, Any]

_RECORDED = (
    *("kept_graph", "kept_solution", "k", "rho", "one_way", "ties", "algorithm_seed"),
    *("status", "shortcuts", "lower_bound", "seconds", "cpu_seconds", "peak_mb", "time_limit"),
)


class KeptRows:
    """The problems and answers of a folder's rows."""

    def __init__(self, results: Path) -> None:
        self.kept = Kept(campaign_folder(results))
        # The rows of one graph follow each other.
        self._graph = functools.lru_cache(1)(lambda name: answers.graph_from(self.kept.read(name)))

    def problem(self, row: Row) -> Problem:
        """The row's problem, on the kept graph."""
        graph = self._graph(row["kept_graph"])
        problem = make_problem(graph, row["k"], row["rho_rule"], row["one_way"], row["ties"])
        kept = {"n": graph.nodes, "m": graph.edges, "directed": graph.directed, "rho": problem.rho}
        for column, value in kept.items():
            if row[column] != value:
                raise InputError(f"{column} is {row[column]}, but {value} on the kept graph")
        return problem

    def checked_answer(self, row: Row, threads: int) -> Any:
        """The row's shortcuts or certificate, or an InputError if they do not bear it out."""
        problem, content = self.problem(row), self.kept.read(row["kept_solution"])
        if row["status"] == "bound":
            answer: Any = answers.certificate_from(content)
            column, value = "lower_bound", check_certificate(problem, answer, threads)
        else:
            answer = answers.shortcuts_from(content, problem.graph)
            if violation := find_violation(problem, answer, threads):
                raise InputError(f"the kept solution is invalid: {violation}")
            column, value = "shortcuts", len(answer.sources)
        if row[column] != value:
            raise InputError(f"{column} is {row[column]:.0f}, but what is kept gives {value}")
        return answer


def check_folder(results: Path, threads: int, counts: Counter[str]) -> Iterator[str]:
    """Yield a line for each row that fails, and count the rows by what came of them."""
    paths = [stored_table(results / "tables" / f"{name}.csv") for name in EXPERIMENTS]
    if not (tables := {path: read_table(path) for path in paths if path.is_file()}):
        raise InputError(f"{results} has no tables: give a result folder, such as results/quick")
    if not any((table["kept_solution"] != "").any() for table in tables.values()):
        raise InputError(f"{results} keeps no solutions: run it with keep_solutions: true")
    if (progress := results / "tables" / "progress.csv").is_file():
        finished = read_table(progress).set_index("experiment")["finished"]
        for name, path in zip(EXPERIMENTS, paths, strict=True):
            if (count := len(tables.get(path, ()))) != finished.get(name, count):
                yield f"{path} has {count:,} rows, but {progress.name} counts {finished[name]:,}"
    recorded: dict[tuple[Any, ...], set[str]] = {}
    for record in filter(None, all_records(Folder(results)).values()):
        recorded.setdefault(_facts(record), set()).add(record["algorithm"])
    rows = KeptRows(results)
    with progress_bar("checking", sum(map(len, tables.values()))) as advance:
        for path, table in tables.items():
            names = set(table["algorithm"])
            has_number = table[["shortcuts", "lower_bound"]].notna().any(axis=1)
            answered = table[has_number | ~table["status"].isin(FAILURES)]
            for place, row in zip(answered.index, answered.to_dict("records"), strict=True):
                try:
                    if not row["kept_solution"]:
                        raise InputError("nothing was kept of it")
                    rows.checked_answer(row, threads)
                    # A record keeps its name when the entry's sweep changes, and a row does not.
                    others = names - {row["algorithm"]}
                    if recorded and recorded.get(_facts(row), set()) <= others:
                        raise InputError("its name, problem or measurements are not its record's")
                except InputError as error:
                    what = "{algorithm} on {graph}, k = {k}, rho = {rho}".format_map(row)
                    what += f", repetition {row['repetition']}" * bool(row["repetition"])
                    yield f"{path}, row {place + 2} ({what}): {error}"
                else:
                    counts["certificates" if row["status"] == "bound" else "solutions"] += 1
                    counts["proofs"] += row["status"] != "bound" and row["lower_bound"] > 0
                advance(1)
            try:
                check_consistency(table)
            except InvalidSolutionError as error:
                yield f"{path}: {error}"


def _facts(row: Row) -> tuple[Any, ...]:
    """A table has NaN where a record has None."""
    values = (None if value != value else value for value in map(row.get, _RECORDED))
    return (row["algorithm"].partition("(")[0], *values)
