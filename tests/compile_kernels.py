"""Fills the kernel cache on two processes, so that the tests need not."""

from functools import partial

from krho.algorithms import REGISTRY
from krho.cover import cover
from krho.cover.pairs import plan as pair_plan
from krho.loading import compile_kernels
from krho.runtime.compiling import side_by_side


def warm_up_all():
    """Compile or load the kernels of every table of `cover`, for hop counts of one byte."""
    side_by_side(cover.warm_up, partial(cover._warm_up_matrix, 2, "hubs"), cover._warm_up_paths)
    pair_plan.warm_up(False)


if __name__ == "__main__":
    compile_kernels(REGISTRY, processes=2)
    warm_up_all()
