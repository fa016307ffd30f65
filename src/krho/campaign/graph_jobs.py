"""Shares a model's graphs out among jobs: Python takes longer to start than to draw a small one."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from krho.campaign.config.settings import Config
from krho.campaign.plan.campaign import folder_of
from krho.campaign.plan.grid import CONNECTIVITY, model_sources

# Work is counted in nodes, and a million of them take the built-in models about a minute.
_NODES_PER_JOB = 10**6
_NODES_PER_GRAPH = 500
_BYTES_PER_NODE_OR_EDGE = 300


@dataclass(frozen=True)
class WantedGraph:
    """A graph of `model` on `n` nodes, which `seed` and `parameters` must determine."""

    model: str
    n: int
    seed: int
    connectivity: str
    parameters: dict[str, Any]
    path: str

    def write(self, graph: Any) -> None:
        """Write any graph that `krho.solve` takes to `path`, whole or not at all."""
        from krho.graph.convert import as_graph
        from krho.graph.write import write_graph

        Path(self.path).parent.mkdir(parents=True, exist_ok=True)
        write_graph(as_graph(graph), self.path)


@dataclass(frozen=True)
class GraphJob:
    """The graphs of one job, and the `name` of its rule."""

    name: str
    wanted: list[WantedGraph]
    log: str
    memory_mb: int

    @property
    def files(self) -> list[str]:
        """The rule's output."""
        return [graph.path for graph in self.wanted]


def graph_jobs(config: Config, family: str) -> list[GraphJob]:
    """The first job is named after the model, and any others are numbered from 2."""
    jobs: list[list[WantedGraph]] = []
    load, largest = _NODES_PER_JOB, 0
    for experiment, source in model_sources(config):
        if source.family != family:
            continue
        if (load := load + source.size + _NODES_PER_GRAPH) > _NODES_PER_JOB:
            jobs.append([])
            load = source.size + _NODES_PER_GRAPH
        about = (source.size, source.seed, CONNECTIVITY[experiment], source.parameters or {})
        jobs[-1].append(WantedGraph(family, *about, source.path))
        largest = max(largest, source.size * (1 + source.edges // source.nodes))
    memory_mb = 1000 + 2 * _BYTES_PER_NODE_OR_EDGE * largest // 10**6
    names = [family, *(f"{family}_{number}" for number in range(2, len(jobs) + 1))]
    return [
        GraphJob(name, wanted, str(folder_of(config).logs / f"{name}.log"), memory_mb)
        for name, wanted in zip(names, jobs, strict=False)
    ]
