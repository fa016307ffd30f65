"""Checks that each source has its ball."""

from typing import NamedTuple

import numpy as np

from krho.problem.verifier.bit_parallel import LANES, LaneTables, new_tables, vouch
from krho.problem.verifier.distances import FAR, Arcs, Network, Region, arcs_of, measure, new_region
from krho.runtime.arrays import Array, Flags, Ints
from krho.runtime.kernels import borrowing, inner

PASSED = -1
_MANY = 2**30


class Augmented(NamedTuple):
    """What is checked: that `added` gives every node of `network` its ball."""

    network: Network
    added: Arcs
    rho: int
    all_ties: bool
    no_ties: bool


class AuditScratch(NamedTuple):
    """One thread's scratch. `hops` and `horizon` are by node."""

    region: Region
    tables: LaneTables
    hops: Array
    horizon: Ints
    queue: Array


def new_scratch(augmented: Augmented, by_lanes: bool = False) -> AuditScratch:
    """Scratch for checking `augmented`."""
    room = len(augmented.added.offsets)
    return AuditScratch(
        new_region(augmented.network.arcs),
        new_tables((room - 1) * by_lanes),
        np.zeros(room, np.int32),
        np.zeros(room, np.int64),
        np.zeros(room, np.uint32),
    )


@borrowing
def survey(augmented: Augmented, scratch: AuditScratch, source: int, wanted: int) -> int:
    """Measure the `wanted` nearest nodes with their exact hops, and return the region's size."""
    size, arcs = measure(augmented.network, scratch.region, source, wanted, FAR - 1)
    _count_hops(augmented, scratch, size, arcs, len(scratch.hops))
    return size


@inner
def _count_hops(
    augmented: Augmented, scratch: AuditScratch, size: int, arcs: int, most: int
) -> None:
    """Fill in `scratch.hops` for a measured region: exactly up to `most`, and too high beyond."""
    distance, nodes, tails, heads, _ = scratch.region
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
    distance, nodes, tails, heads, _ = scratch.region
    hops, horizon, added = scratch.hops, scratch.horizon, augmented.added
    done, arc, shortest = 0, 0, 2 * augmented.network.lightest
    while done < size:
        here = distance[nodes[np.uint64(done)]]
        while done < size and distance[nodes[np.uint64(done)]] == here:
            node = nodes[np.uint64(done)]
            done += 1
            longest, next_hop = horizon[node] - here, hops[node] + 1
            if next_hop > most or longest < shortest:
                continue
            # Later ones lead to ties at best, which `_reaches_enough` counts if need be.
            for entry in arcs_of(added.offsets, node, augmented.network.degree):
                if added.weights[entry] > longest:
                    break
                head = added.heads[entry]
                off_path = distance[head] != here + added.weights[entry]
                hops[head] = min(hops[head], next_hop + off_path * _MANY)
        while arc < arcs and distance[tails[np.uint64(arc)]] == here:
            head = heads[np.uint64(arc)]
            hops[head] = min(hops[head], hops[tails[np.uint64(arc)]] + 1)
            arc += 1


def check_balls(
    augmented: Augmented, weighed: Flags, scratch: AuditScratch, start: int, stop: int
) -> int:
    """The first source that lacks its ball in a range of blocks of LANES, or PASSED.

    Marks the added arcs that it sees to be exact.
    """
    if not len(scratch.tables.distance):
        return _check_sources(augmented, weighed, scratch, LANES * start, LANES * stop)
    found = [
        _check_sources(augmented, weighed, scratch, first, first + LANES)
        for first in range(LANES * start, LANES * stop, LANES)
        if not vouch(*augmented, weighed, scratch.tables, first)
    ]
    return next((source for source in found if source != PASSED), PASSED)


@borrowing
def _check_sources(
    augmented: Augmented, weighed: Flags, scratch: AuditScratch, start: int, stop: int
) -> int:
    network, added, rho, all_ties, no_ties = augmented
    distance, nodes, failed = scratch.region.distance, scratch.region.nodes, PASSED
    for source in range(start, min(stop, len(distance))):
        size, arcs = measure(network, scratch.region, source, rho, FAR - 1)
        for entry in arcs_of(added.offsets, source, FAR):
            weighed[entry] = distance[added.heads[entry]] == added.weights[entry]
        radius = distance[nodes[size - 1]]
        if failed == PASSED and (network.lightest == 0 or radius // network.lightest > network.k):
            _count_hops(augmented, scratch, size, arcs, network.k)
            missed, excused = 0, not all_ties
            for node in nodes[:size]:
                far = scratch.hops[node] > network.k
                excused &= (distance[node] == radius) | (not far)
                missed += far
            enough = (size if no_ties else size - missed) > rho
            if missed and not (excused and (enough or _reaches_enough(augmented, scratch, radius))):
                failed = source
        for node in nodes[:size]:
            distance[node] = FAR
    return failed


@inner
def _reaches_enough(augmented: Augmented, scratch: AuditScratch, radius: int) -> bool:
    """Whether k hops reach ρ nodes of the ball, with the ties that its region has left out."""
    distance, source = scratch.region.distance, scratch.region.nodes[0]
    queue, marks, seen = scratch.queue, scratch.horizon, ~np.int64(source)
    queue[0], marks[source], done, count = source, seen, 0, 1
    for _ in range(min(augmented.network.k, augmented.rho)):
        for tail in queue[done:count]:
            done, here = done + 1, min(distance[tail], radius)
            for offsets, heads, weights in (augmented.network.arcs, augmented.added):
                for arc in arcs_of(offsets, tail, FAR):
                    head, length = heads[arc], here + weights[arc]
                    if length > radius:
                        break
                    if marks[head] != seen and length == min(distance[head], radius):
                        queue[count], marks[head], count = head, seen, count + 1
                        if count > augmented.rho:
                            return True
    return False
