"""The verifier's checks, as kernels."""

from typing import NamedTuple

import numpy as np

from krho.problem.verifier.bit_parallel import LANES, LaneTables, new_tables, vouch
from krho.problem.verifier.distances import FAR, Arcs, Network, Region, arcs_of, measure, new_region
from krho.runtime.arrays import Array, Flags, Ints
from krho.runtime.kernels import borrowing, inner, kernel

PASSED = -1
_MANY = 2**30


class Augmented(NamedTuple):
    """What is checked: that `added` gives every node of `network` its ball."""

    network: Network
    added: Arcs
    rho: int
    all_ties: bool


class AuditScratch(NamedTuple):
    """One thread's scratch. `hops` and `horizon` are by node."""

    region: Region
    tables: LaneTables
    hops: Array
    horizon: Ints
    useful: Array


def new_scratch(augmented: Augmented) -> AuditScratch:
    """Scratch for checking `augmented`."""
    room = len(augmented.added.offsets)
    tables = new_tables(augmented.network, augmented.added, augmented.rho)
    return AuditScratch(
        new_region(augmented.network.arcs),
        tables,
        np.zeros(room, np.int32),
        np.zeros(room, np.int64),
        np.zeros(room, np.uint32),
    )


@borrowing
def count_hops(
    augmented: Augmented, scratch: AuditScratch, size: int, arcs: int, most: int
) -> None:
    """Fill in `scratch.hops` for a measured region: exactly up to `most`, and too high beyond."""
    distance, nodes, tails, heads = scratch.region
    hops, horizon, zero_weights = scratch.hops, scratch.horizon, augmented.network.lightest == 0
    # No shortest path through a node ends beyond its horizon, so heavier arcs need not be read.
    for node in nodes[:size]:
        hops[node], horizon[node] = _MANY, distance[nodes[size - 1] if zero_weights else node]
    for step in range(arcs):
        arc = np.uint64(arcs - 1 - step)
        horizon[tails[arc]] = max(horizon[tails[arc]], horizon[heads[arc]])
    hops[nodes[0]], before = 0, -1
    _relax(augmented, scratch, size, arcs, most)
    while zero_weights:  # Distance does not order the nodes of a path then: repeat until stable.
        total = 0
        for node in nodes[:size]:
            total += hops[node]
        if total == before:
            break
        before = total
        _relax(augmented, scratch, size, arcs, most)


@inner
def _relax(augmented: Augmented, scratch: AuditScratch, size: int, arcs: int, most: int) -> None:
    """Relax every arc on a shortest path once, distance by distance."""
    distance, nodes, tails, heads = scratch.region
    hops, horizon, added = scratch.hops, scratch.horizon, augmented.added
    done, arc, shortest = 0, 0, 2 * augmented.network.lightest
    while done < size:
        here, count = distance[nodes[np.uint64(done)]], 0
        while done < size and distance[nodes[np.uint64(done)]] == here:
            node = scratch.useful[np.uint64(count)] = nodes[np.uint64(done)]
            has_arcs = added.offsets[node] < added.offsets[node + np.uint32(1)]
            count += has_arcs & (hops[node] < most) & (horizon[node] - here >= shortest)
            done += 1
        for node in scratch.useful[:count]:
            longest, next_hop = horizon[node] - here, hops[node] + 1
            for entry in arcs_of(added.offsets, node, FAR):
                if added.weights[entry] > longest:
                    break
                head = added.heads[entry]
                off_path = distance[head] != here + added.weights[entry]
                hops[head] = min(hops[head], next_hop + off_path * _MANY)
        while arc < arcs and distance[tails[np.uint64(arc)]] == here:
            head = heads[np.uint64(arc)]
            hops[head] = min(hops[head], hops[tails[np.uint64(arc)]] + 1)
            arc += 1


@kernel
def check_balls(
    augmented: Augmented, weighed: Flags, scratch: AuditScratch, start: int, stop: int
) -> int:
    """The first source that lacks its ball in a range of blocks of LANES, or PASSED.

    Marks the added arcs that it sees to be exact.
    """
    whole, failed = augmented.network, PASSED
    # Under ties `any`, ρ + 1 arcs of a hub give the radius and all nodes inside it. Other nodes
    # at the radius can only help, so they are looked at only if the ball fails without them.
    degree = whole.degree if augmented.all_ties else augmented.rho + 1
    trimmed = Network(whole.arcs, degree, whole.lightest, whole.heaviest, whole.k)
    _, added, rho, all_ties = augmented
    for block in range(start, stop):
        sources = range(LANES * block, min(LANES * (block + 1), len(added.offsets) - 1))
        if len(scratch.tables.distance) and vouch(
            whole, added, rho, all_ties, weighed, scratch.tables, sources
        ):
            continue
        for source in sources:
            if _has_ball(augmented, trimmed, weighed, scratch, source) or failed != PASSED:
                continue
            if not _has_ball(augmented, whole, weighed, scratch, source):
                failed = source
    return failed


@kernel
def _has_ball(
    augmented: Augmented, network: Network, weighed: Flags, scratch: AuditScratch, source: int
) -> bool:
    distance, nodes, added = scratch.region.distance, scratch.region.nodes, augmented.added
    size, arcs = measure(network, scratch.region, source, augmented.rho, FAR - 1)
    for entry in arcs_of(added.offsets, source, FAR):
        weighed[entry] = distance[added.heads[entry]] == added.weights[entry]
    radius, valid = distance[nodes[size - 1]], True
    if network.lightest == 0 or radius // network.lightest > network.k:
        count_hops(augmented, scratch, size, arcs, network.k)
        reached = 0
        for node in nodes[:size]:
            near = scratch.hops[node] <= network.k
            valid &= near | ((distance[node] == radius) & (not augmented.all_ties))
            reached += near
        valid &= reached > min(augmented.rho, size - 1)
    for node in nodes[:size]:
        distance[node] = FAR
    return valid


@kernel
def check_weights(
    augmented: Augmented, weighed: Flags, scratch: AuditScratch, start: int, stop: int
) -> int:
    """The first added arc not yet `weighed` whose weight is not the distance, or PASSED."""
    added, region = augmented.added, scratch.region
    for source in range(start, stop):
        radius, wrong = -1, PASSED
        for arc in arcs_of(added.offsets, source, FAR):
            if not weighed[arc]:
                radius = max(radius, added.weights[arc], 0)
        if radius < 0:
            continue
        size = measure(augmented.network, region, source, len(region.distance), radius)[0]
        for entry in range(added.offsets[source], added.offsets[source + 1]):
            exact = region.distance[added.heads[entry]] == added.weights[entry]
            if wrong == PASSED and not (weighed[entry] or exact):
                wrong = entry
        for node in region.nodes[:size]:
            region.distance[node] = FAR
        if wrong != PASSED:
            return wrong
    return PASSED


@kernel
def find_twin(augmented: Augmented) -> int:
    """The first added arc that is a loop, or equals an edge or another added arc; or PASSED."""
    nodes = len(augmented.added.offsets) - 1
    tail_of, weight_of = np.full(nodes, -1), np.zeros(nodes, np.int64)
    graph, added = augmented.network.arcs, augmented.added
    for node in range(nodes):
        for arc in arcs_of(graph.offsets, node, FAR):
            tail_of[graph.heads[arc]], weight_of[graph.heads[arc]] = node, graph.weights[arc]
        for entry in range(added.offsets[node], added.offsets[node + 1]):
            head, weight = added.heads[entry], added.weights[entry]
            if head == node or (tail_of[head] == node and weight_of[head] == weight):
                return entry
            tail_of[head], weight_of[head] = node, weight
    return PASSED


@kernel
def arrange(tails: Array, heads: Array, weights: Ints, order: Ints, arcs: Arcs, ids: Ints) -> None:
    """Fill the rows of `arcs`, taking the entries in `order`; `ids` says where each came from."""
    cursor = arcs.offsets.copy()
    for entry in order:
        at = cursor[tails[entry]]
        arcs.heads[at], arcs.weights[at], ids[at] = heads[entry], weights[entry], entry
        cursor[tails[entry]] += 1
