"""Write Watts and Strogatz's small-world graphs."""

import networkx as nx

for wanted in snakemake.params.graphs:
    neighbours, rewiring = wanted.parameters["neighbours"], wanted.parameters["rewiring"]
    wanted.write(
        nx.connected_watts_strogatz_graph(wanted.n, neighbours, rewiring, seed=wanted.seed)
    )
