preset: publication
name: publication
heuristics: [greedy, dp, dp-star, dp-pc, dp-pc-mh, dp-sa, dp-sa-mh, dp-pc-sa-mh, cover]
seed: 1
solver: auto
one_way: true
ties: any
batch_seconds: 120
algorithms: {}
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
      time_limit: 1800
      by_model:
        gilbert:
          samples: {'20': 50, '40': 20}
    ilp:
      time_limit: 1800
      by_model:
        gilbert:
          max_size: 30
          samples: {'20': 50, '30': 10}
large:
  enabled: true
  sizes: [2000, 4000, 6000, 8000]
  samples: 50
  k: [3, 4, 5]
  rho:
    '2000': [sqrt(n), n/30, n/20, n/14, n/10, n/6, n/4, n/3, n/2, 2n/3, 5n/6, n-1]
    '4000': [sqrt(n), n/10, n/4, n/3, n/2, n-1]
  threads: 1
  heuristics: [greedy, dp, dp-star, dp-pc-mh, dp-sa-mh, dp-pc-sa-mh, cover]
  by_model:
    hyperbolic:
      rho: [sqrt(n), n/30, n/20, n/14, n/10, n/6, n/4, n/3, n/2, 2n/3, 5n/6, n-1]
  only:
    greedy:
      rho: [sqrt(n), n/10, n/4, n/3, n/2, n-1]
    dp:
      rho: [sqrt(n), n/10, n/4, n/3, n/2, n-1]
    dp-star:
      rho: [sqrt(n), n/10, n/4, n/3, n/2, n-1]
    dp-pc-sa-mh:
      rho: [sqrt(n), n/10, n/4, n/3, n/2, n-1]
    cover:
      k: [3]
      rho: [sqrt(n), n/10, n/4, n/3, n/2, n-1]
      samples: {'2000': 5, '4000': 0, '8000': 5}
  bound:
    time_limit: 20
    k: [3]
    rho: [sqrt(n), n/10, n/4]
    samples: 2
    max_size: 2000
    by_model:
      hyperbolic:
        samples: {'2000': 0, '8000': 2}
        max_size: 8000
  stepping_sources: {'2000': 5, '4000': 0}
real:
  enabled: true
  k: [3]
  rho: [n-1]
  threads: 1
  bundled: true
  max_nodes: 10000
  reading: {}
  repository:
    enabled: true
    source: ./graphs
    names: []
    categories: []
  weighted: false
  directed: false
  heuristics: [dp, dp-pc-sa-mh, cover]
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
largest_component: true
