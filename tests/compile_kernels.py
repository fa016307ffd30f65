"""Fills the kernel cache on two processes, so that the tests need not."""

from krho.algorithms import REGISTRY
from krho.cover.cover import warm_up_all
from krho.loading import compile_kernels

if __name__ == "__main__":
    compile_kernels(REGISTRY, processes=2)
    warm_up_all()
