preset: test
name: stored
heuristics: [dp]
seed: 1
solver: highs
one_way: true
ties: any
batch_seconds: 60
models:
  gilbert: {average_degree: 3}
small:
  enabled: true
  sizes: [12]
  samples: 1
  k: [2]
  rho: [n-1]
  threads: 1
  exact:
    exact: {time_limit: 2}
large:
  enabled: true
  sizes: [100]
  samples: 1
  k: [3]
  rho: [sqrt(n)]
  threads: 1
real:
  enabled: true
  k: [3]
  rho: [n-1]
  threads: 1
  bundled: false
  max_nodes: 10000
  reading: {}
  repository:
    enabled: false
    source: site
    names: []
    categories: []
theory:
  enabled: true
  sizes: []
  samples: 1
  k: [3]
  threads: 1
  by_model:
    lower-bound:
      sizes: [3]
  exact:
    exact: {time_limit: 5}
