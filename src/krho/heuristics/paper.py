"""The eight heuristics of the paper, as sequences of stages."""

from functools import partial

from krho.heuristics.greedy import every_kth_level
from krho.heuristics.pair_shortcutting import pair_shortcutting
from krho.heuristics.set_alignment import set_alignment
from krho.heuristics.stage import run_stages
from krho.heuristics.tree_dp import phases, tree_dp
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome

_PC, _PC_MH = (partial(pair_shortcutting, minhash=minhash) for minhash in (False, True))
_SA, _SA_MH = (partial(set_alignment, minhash=minhash) for minhash in (False, True))


def greedy(problem: Problem, options: Options) -> Outcome:
    """Shortcuts from each source to every k-th level of its tree."""
    return run_stages(problem, options, every_kth_level)


def dp(problem: Problem, options: Options) -> Outcome:
    """The fewest shortcuts from each source, given its tree."""
    return run_stages(problem, options, tree_dp)


def dp_star(problem: Problem, options: Options) -> Outcome:
    """`dp` in ten phases."""
    return run_stages(problem, options, *phases(10))


def dp_pc(problem: Problem, options: Options) -> Outcome:
    """Pair shortcutting, then `dp`."""
    return run_stages(problem, options, _PC, tree_dp)


def dp_pc_mh(problem: Problem, options: Options) -> Outcome:
    """Pair shortcutting with MinHash, then `dp`."""
    return run_stages(problem, options, _PC_MH, tree_dp)


def dp_sa(problem: Problem, options: Options) -> Outcome:
    """Set alignment, then `dp`."""
    return run_stages(problem, options, _SA, tree_dp)


def dp_sa_mh(problem: Problem, options: Options) -> Outcome:
    """Set alignment with MinHash, then `dp`."""
    return run_stages(problem, options, _SA_MH, tree_dp)


def dp_pc_sa_mh(problem: Problem, options: Options) -> Outcome:
    """Pair shortcutting and set alignment, both with MinHash, then `dp`."""
    return run_stages(problem, options, _PC_MH, _SA_MH, tree_dp)
