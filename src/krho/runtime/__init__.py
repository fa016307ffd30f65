"""What the rest stands on: kernels, threads, memory limits, progress bars and atomic files.

Start with `kernels.py`, whose decorators compile and cache every hot loop.
"""
