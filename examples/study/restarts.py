"""An anytime program: try several orders of the sources, and keep the smallest solution."""

import json
import random
import signal
import sys
import time
from pathlib import Path

from shared import shortcuts

started = time.perf_counter()
graph, directed, k, rho, seed, tries, answer, stats = sys.argv[1:]
edges = [[int(word) for word in line.split()] for line in Path(graph).read_text().splitlines()]
arcs = [[] for _ in range(1 + max((max(u, v) for u, v, _ in edges), default=0))]
for u, v, weight in edges:
    arcs[u].append((v, weight))
    if directed == "0":
        arcs[v].append((u, weight))

chance, best, trace = random.Random(int(seed)), None, []
signal.signal(signal.SIGTERM, signal.default_int_handler)  # It comes at the time limit.
try:
    for _ in range(int(tries)):
        pairs = shortcuts(arcs, int(k), int(rho), 1, chance)
        if best is None or len(pairs) < len(best):
            best = pairs
            trace.append([time.perf_counter() - started, len(best)])
except KeyboardInterrupt:
    pass
if best is not None:
    Path(answer).write_text("".join(f"{u} {v}\n" for u, v in best))
    Path(stats).write_text(json.dumps({"improvements": len(trace), "trace": trace}))
