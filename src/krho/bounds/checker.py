"""Works out, in integers, the bound that a certificate proves.

It shares no code with the search, and takes nothing from it but the certificate. Do not merge them.
"""

import heapq

import numpy as np
from scipy import sparse

from krho.bounds.certificate import DENOMINATOR, Certificate, InvalidCertificateError
from krho.graph.graph import arc_tails
from krho.problem.problem import Problem
from krho.runtime.arrays import Ints
from krho.runtime.kernels import kernel
from krho.runtime.parallel import map_ranges

_FAR = 2**62
_Arcs = tuple[Ints, Ints, Ints]
_FAULTS = (
    "has a node twice, or one beyond its source's ball",
    "leaves out a node of a shortest path to its target",
    "has an edge that raises the label by 2 or more",
)


def proven_bound(problem: Problem, certificate: Certificate, threads: int = 1) -> int:
    """No solution has fewer shortcuts. Raises `InvalidCertificateError` if a row does not hold."""
    _check_shape(problem, certificate)
    rows, needs = _with_cuts(*_jump_rows(problem, certificate, threads), certificate)
    multipliers = certificate.multipliers
    total = sum(y * need for y, need in zip(multipliers.tolist(), needs.tolist(), strict=True))
    # No coefficient is above its row's need, so no load is above the total.
    _require(total < _FAR, "its multipliers are too large")
    overloads = rows.T @ multipliers - DENOMINATOR
    return max(0, -((sum(overloads[overloads > 0].tolist()) - total) // DENOMINATOR))


def check_certificate(problem: Problem, certificate: Certificate, threads: int = 1) -> int:
    """The certificate's own claim, if it proves that much."""
    proven, claimed = proven_bound(problem, certificate, threads), certificate.lower_bound
    _require(0 <= claimed <= proven, f"it claims {claimed}, but proves {proven}")
    return claimed


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise InvalidCertificateError(f"the certificate does not hold for this problem: {fault}")


def _starts(sizes: Ints) -> Ints:
    return np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))


def _check_shape(problem: Problem, certificate: Certificate) -> None:
    _, (counts, sizes, nodes, labels), cut_sizes, parents, multipliers = certificate
    for parts, least, whole in ((counts, 1, sizes), (sizes, 2, nodes), (cut_sizes, 1, parents)):
        fits = ((parts >= least) & (parts <= len(whole))).all() and parts.sum() == len(whole)
        _require(fits, "its arrays do not fit together")
    fits = len(labels) == len(nodes) and len(multipliers) == len(counts) + len(cut_sizes)
    _require(fits, "its arrays do not fit together")
    _require(problem.rho > 0 or not len(counts), "at rho = 0 nothing is demanded")
    _require((multipliers >= 0).all(), "a multiplier is negative")
    _require(((nodes >= 0) & (nodes < problem.graph.nodes)).all(), "the graph lacks a node of it")
    starts, top = _starts(sizes), problem.k + 1
    ends = (labels[starts[:-1]] == 0).all() and (labels[starts[1:] - 1] == top).all()
    _require(ends and ((labels >= 0) & (labels <= top)).all(), f"labels must run from 0 to {top}")
    own = np.repeat(np.arange(len(cut_sizes)) + len(counts), cut_sizes)
    _require(((parents >= 0) & (parents < own)).all(), "a cut adds up rows that do not precede it")


def _jump_rows(
    problem: Problem, certificate: Certificate, threads: int
) -> tuple[sparse.csr_array, Ints]:
    """A row adds up the jumps of its labellings, and needs one for each target that must be met."""
    graph, n = problem.graph, max(1, problem.graph.nodes)
    counts, sizes, nodes, labels = (part.astype(np.int64) for part in certificate.labellings)
    starts, row = _starts(sizes), np.repeat(np.arange(len(counts)), counts)
    sources, targets, first = nodes[starts[:-1]], nodes[starts[1:] - 1], _starts(counts)[:-1]
    _require((sources == sources[first][row]).all(), "a row has two sources")
    _require(np.diff(np.sort(row * n + targets)).all(), "a row has a target twice")

    heads, by_head = graph.heads.astype(np.int64), np.argsort(graph.heads, kind="stable")
    into = _starts(np.bincount(heads, minlength=n)), arc_tails(graph)[by_head].astype(np.int64)
    arcs = (graph.offsets.copy(), heads, graph.weights.copy()), (*into, graph.weights[by_head])
    order = np.argsort(sources, kind="stable")
    groups = _starts(np.unique(sources, return_counts=True)[1])
    jump_counts, spare = np.zeros((2, len(sizes)), np.int64)

    def work(_: None, start: int, stop: int) -> Ints:
        some, listed = order[groups[start] : groups[stop]], (starts, nodes, labels)
        fault, found = _find_jumps(*arcs, problem.rho, listed, some, jump_counts, spare)
        _require(fault < 0, f"a labelling {_FAULTS[fault]}")
        return found

    found = map_ranges(work, len(groups) - 1, threads, lambda: None, "checking", least=4)
    keys = np.concatenate([np.empty(0, np.int64), *found])
    if not problem.one_way:
        keys = np.minimum(keys, keys % n * n + keys // n)
    shortcuts, column = np.unique(keys, return_inverse=True)
    spare *= problem.ties == "any"
    # Of the targets at the radius, as many may stay unmet as the ball has nodes to spare.
    excused = np.minimum(np.add.reduceat(np.sign(spare), first), np.maximum.reduceat(spare, first))
    entries = np.ones(len(keys), np.int64), (np.repeat(row[order], jump_counts[order]), column)
    rows = sparse.csr_array(entries, shape=(len(counts), len(shortcuts)))
    return _clipped(rows, counts - excused), counts - excused


def _with_cuts(
    rows: sparse.csr_array, needs: Ints, certificate: Certificate
) -> tuple[sparse.csr_array, Ints]:
    """Append the cuts, each time all those whose parents are known."""
    starts, parents, done = _starts(certificate.cut_sizes), certificate.parents, 0
    latest = np.maximum.accumulate(np.maximum.reduceat(parents, starts[:-1]))
    while done < len(latest):
        stop = int(np.searchsorted(latest, len(needs)))
        own = parents[starts[done] : starts[stop]]
        entries = np.ones(len(own), np.int64), own, starts[done : stop + 1] - starts[done]
        summing = sparse.csr_array(entries, shape=(stop - done, len(needs)))
        cuts, cut_needs = summing @ rows, (summing @ needs + 1) // 2
        _require(cut_needs.max() < 2**31 and len(own) < 2**31, "a cut is too large")
        cuts.data = (cuts.data + 1) // 2
        rows = sparse.vstack((rows, _clipped(cuts, cut_needs)), format="csr")
        needs, done = np.concatenate((needs, cut_needs)), stop
    return rows, needs


def _clipped(rows: sparse.csr_array, needs: Ints) -> sparse.csr_array:
    """A shortcut is bought whole or not at all, so no coefficient need exceed its row's need."""
    rows.sum_duplicates()
    rows.data = np.minimum(rows.data, np.repeat(needs, np.diff(rows.indptr)))
    return rows


@kernel
def _find_jumps(
    out: _Arcs, into: _Arcs, rho: int, listed: _Arcs, some: Ints, jump_counts: Ints, spare: Ints
) -> tuple[int, Ints]:
    """A fault or −1, and the jumps u·n + v of `some` labellings, which are sorted by source.

    `spare` becomes the ball's nodes beyond ρ for a target at the radius, and else 0.
    """
    (starts, nodes, labels), (offsets, tails, weights), n = listed, into, len(out[0]) - 1
    distance, label, seen, stack = np.full(n, _FAR), np.full(n, -1), np.full(n, -1), np.full(n, -1)
    jumps, touched, source, radius, size = [0][:0], [0][:0], -1, 0, 0
    for labelling in some:
        first, stop = starts[labelling], starts[labelling + 1]
        if nodes[first] != source:
            source = nodes[first]
            radius, size = _measure(out, source, rho, distance, touched)
        for member in range(first, stop):
            if label[nodes[member]] >= 0 or distance[nodes[member]] > radius:
                return 0, stack
            label[nodes[member]] = labels[member]
        spare[labelling] = max(0, size - rho) * (distance[nodes[stop - 1]] == radius)
        # Walk back from each member. With zero weights, a shortest path may pass the source again.
        for member in range(first, stop):
            head, height = nodes[member], 1
            stack[0], seen[head] = head, member
            while height:
                height -= 1
                node = stack[height]
                if label[head] - label[node] >= 2:
                    jumps.append(node * n + head)
                    jump_counts[labelling] += 1
                for arc in range(offsets[node], offsets[node + 1]):
                    tail = tails[arc]
                    if distance[tail] + weights[arc] != distance[node]:
                        continue
                    if label[tail] < 0 or label[node] - label[tail] >= 2:
                        return 1 + (label[tail] >= 0), stack
                    if seen[tail] != member:
                        stack[height], seen[tail] = tail, member
                        height += 1
        for member in range(first, stop):
            label[nodes[member]] = -1
    return -1, np.array(jumps)


@kernel
def _measure(
    out: _Arcs, source: int, rho: int, distance: Ints, touched: list[int]
) -> tuple[int, int]:
    """Dijkstra. Returns the radius, up to which `distance` is exact, and the other nodes within."""
    offsets, heads, weights = out
    while touched:
        distance[touched.pop()] = _FAR
    heap, size, radius = [(0, source)], -1, 0
    distance[source] = 0
    touched.append(source)
    while heap and (size < rho or heap[0][0] == radius):
        length, node = heapq.heappop(heap)
        if length == distance[node]:
            size, radius = size + 1, length
            for arc in range(offsets[node], offsets[node + 1]):
                if length + weights[arc] < distance[heads[arc]]:
                    distance[heads[arc]] = length + weights[arc]
                    touched.append(heads[arc])
                    heapq.heappush(heap, (length + weights[arc], heads[arc]))
    return radius, size
