preset: workstation
name: workstation
heuristics: [greedy, dp, dp-star, dp-pc, dp-pc-mh, dp-sa, dp-sa-mh, dp-pc-sa-mh, cover]
seed: 1
solver: auto
one_way: true
ties: any
batch_seconds: 240
models:
  gilbert: {average_degree: 3}
  hyperbolic: {average_degree: 3, gamma: 3, temperature: 0}
  markov: {average_degree: 3, gamma: 3, temperature: 0, switches: 100}
small:
  enabled: true
  sizes: [20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70]
  samples: 50
  k: [2]
  rho: [n-1]
  threads: 1
  by_model:
    gilbert: {max_size: 50}
  exact:
    exact:
      time_limit: 5
      by_model:
        gilbert:
          samples: {'20': 50, '40': 20, '45': 15}
          time_limit: {'20': 10, '25': 120}
    ilp:
      time_limit: 10
      samples: 5
      by_model:
        gilbert:
          max_size: 25
          samples: {'20': 50, '25': 10}
          time_limit: {'20': 120, '25': 30}
large:
  enabled: true
  sizes: [2000, 8000]
  samples: {'2000': 5, '8000': 1}
  k: [3, 4, 5]
  rho: [sqrt(n), n/10, n/4, n/3, n/2, n-1]
  threads: 1
  by_model:
    gilbert:
      k:
        '2000': [3, 4, 5]
        '8000': [3]
    hyperbolic:
      sizes: [2000, 4000, 6000, 8000]
      samples: {'2000': 10, '4000': 3}
real:
  enabled: true
  k: [3]
  rho: [n-1]
  threads: 1
  bundled: true
  max_nodes: 10000
  reading:
    labeled/hospital-detailed-list-of-contacts: {columns: '2,3'}
  repository:
    enabled: true
    source: network-repository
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
      sizes: [4, 8, 16, 32, 64]
    vertex-cover:
      sizes: [3, 4, 5]
      k: [3, 4]
      samples: 2
    vertex-cover-small-rho:
      sizes: [3, 4]
  exact:
    exact: {time_limit: 30}
