"""Fills the kernel cache on two processes, so that the tests need not."""

from concurrent.futures import ProcessPoolExecutor

from krho.algorithms import ALGORITHMS
from krho.api import compile_kernels

if __name__ == "__main__":
    papers = [name for name, algorithm in ALGORITHMS.items() if ".paper:" in algorithm.entry]
    with ProcessPoolExecutor(2) as pool:
        list(
            pool.map(compile_kernels, [papers, [name for name in ALGORITHMS if name not in papers]])
        )
