# The grid of results/published. Add its folder of real graphs with --repository.
preset: publication
largest_component: true
batch_seconds: 120

small:
  sizes: [20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70]
  samples: 50
  by_model:
    gilbert: {max_size: 50}
  exact:
    exact:
      time_limit: 1800
      by_model:
        gilbert: {samples: {20: 50, 40: 20}}
    ilp:
      time_limit: 1800
      by_model:
        gilbert: {max_size: 30, samples: {20: 50, 30: 10}}

large:
  heuristics: [greedy, dp, dp-star, dp-pc-mh, dp-sa-mh, dp-pc-sa-mh, cover]
  sizes: [2000, 4000, 6000, 8000]
  samples: 50
  rho:
    2000: &fine [sqrt(n), n/30, n/20, n/14, n/10, n/6, n/4, n/3, n/2, 2n/3, 5n/6, n-1]
    4000: &coarse [sqrt(n), n/10, n/4, n/3, n/2, n-1]
  by_model:
    # Its largest component is small, so it is cheap.
    hyperbolic: {rho: *fine}
  # The values of ρ between the paper's are for the crossing of dp-sa-mh and dp-pc-mh.
  only:
    greedy: {rho: *coarse}
    dp: {rho: *coarse}
    dp-star: {rho: *coarse}
    dp-pc-sa-mh: {rho: *coarse}
    cover: {k: [3], rho: *coarse, samples: {2000: 5, 4000: 0, 8000: 5}}
  bound:
    time_limit: 20
    k: [3]
    rho: [sqrt(n), n/10, n/4]
    samples: 2
    max_size: 2000
    by_model:
      hyperbolic: {samples: {2000: 0, 8000: 2}, max_size: 8000}
  stepping_sources: {2000: 5, 4000: 0}

real:
  weighted: false
  directed: false
  heuristics: [dp, dp-pc-sa-mh, cover]

theory:
  by_model:
    lower-bound: {sizes: [4, 8, 16, 32, 64]}
    vertex-cover: {sizes: [3, 4, 5], k: [3, 4], samples: 2}
    vertex-cover-small-rho: {sizes: [3, 4]}
  exact:
    exact: {time_limit: 30}
