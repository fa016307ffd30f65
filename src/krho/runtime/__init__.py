"""What the rest stands on: kernels, threads, memory limits, progress bars and atomic files.

Start with `kernels.py`, whose decorators compile and cache every hot loop. All kernels share
one `heap.py`, `randomness.py`, `ragged.py`, `intrinsics.py` and `simd.py`.
"""
