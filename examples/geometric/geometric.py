"""Print a random geometric graph in the unit square, with Euclidean weights."""

import itertools
import math
import random
import sys

n, degree, seed = int(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])
rng = random.Random(seed)
points = [(rng.random(), rng.random()) for _ in range(n)]
radius = math.sqrt(degree / (math.pi * n))
for u, v in itertools.combinations(range(n), 2):
    if (distance := math.dist(points[u], points[v])) <= radius:
        print(u, v, f"{distance:.6f}")
