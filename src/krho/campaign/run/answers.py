"""A graph, a solution or a certificate as the bytes of a compressed NumPy archive, and back."""

import io
import json
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from krho.bounds.certificate import Certificate, read_certificate, write_certificate
from krho.errors import InputError
from krho.graph.graph import Graph, build_graph, edge_arrays
from krho.problem.shortcuts import Shortcuts

FORMAT_VERSION = 1


def graph_bytes(graph: Graph) -> bytes:
    """Each edge once. The labels are JSON."""
    tails, heads, weights = edge_arrays(graph)
    labels = np.frombuffer(json.dumps(graph.labels.tolist(), default=str).encode(), np.uint8)
    flags = {"directed": graph.directed, "weighted": graph.weighted, "decimals": graph.decimals}
    return _packed(sources=tails, targets=heads, weights=weights, labels=labels, **flags)


def graph_from(content: bytes) -> Graph:
    """Undo `graph_bytes`."""
    arrays = _unpacked(content, ("labels", "directed", "weighted", "decimals"))
    labels = json.loads(arrays["labels"].tobytes())
    tails, heads, weights = _arcs(arrays, len(labels))
    return build_graph(
        len(labels),
        tails,
        heads,
        weights if arrays["weighted"] else None,
        directed=bool(arrays["directed"]),
        decimals=int(arrays["decimals"]),
        labels=np.array(labels, None if all(type(one) is int for one in labels) else object),
    )


def shortcuts_bytes(shortcuts: Shortcuts) -> bytes:
    """In order, so that equal solutions are kept once."""
    order = np.argsort(shortcuts.sources.astype(np.int64) << 32 | shortcuts.targets, kind="stable")
    return _packed(**{name: part[order] for name, part in shortcuts._asdict().items()})


def shortcuts_from(content: bytes, graph: Graph) -> Shortcuts:
    """Undo `shortcuts_bytes`. Whether they are a solution is for the verifier to say."""
    return _arcs(_unpacked(content), graph.nodes)


def certificate_bytes(certificate: Certificate) -> bytes:
    """The file that `krho bound` writes."""
    with tempfile.TemporaryDirectory() as folder:
        write_certificate(certificate, path := Path(folder, "certificate"))
        return path.read_bytes()


def certificate_from(content: bytes) -> Certificate:
    """Undo `certificate_bytes`."""
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_bytes(content)
        return read_certificate(file.name)


def _packed(**arrays: Any) -> bytes:
    np.savez_compressed(stream := io.BytesIO(), format_version=FORMAT_VERSION, **arrays)
    return stream.getvalue()


def _unpacked(content: bytes, further: tuple[str, ...] = ()) -> dict[str, Any]:
    try:
        archive = np.load(io.BytesIO(content), allow_pickle=False)
        if (version := archive["format_version"]) <= FORMAT_VERSION:
            return {name: archive[name] for name in (*Shortcuts._fields, *further)}
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile):
        raise InputError("what is kept under that name is something else") from None
    raise InputError(f"it is kept in format {version}, which needs a newer krho")


def _arcs(arrays: dict[str, Any], nodes: int) -> Shortcuts:
    """Kernels trust their indices, and the folder may come from anyone."""
    *ends, weights = parts = [arrays[name] for name in Shortcuts._fields]
    if any(part.dtype.kind != "i" or part.shape != (weights.size,) for part in parts):
        raise InputError("what is kept under that name is something else")
    if any(((end < 0) | (end >= nodes)).any() for end in ends):
        raise InputError("it names a node that the graph lacks")
    return Shortcuts(ends[0].astype(np.int32), ends[1].astype(np.int32), weights.astype(np.int64))
