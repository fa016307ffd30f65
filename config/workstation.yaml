# The paper's sizes with fewer samples, for two cores. Add a folder of real graphs with --repository.
preset: workstation
batch_seconds: 240

small:
  sizes: [20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70]
  samples: 50
  by_model:
    gilbert: {max_size: 50}
  exact:
    exact:
      # Jobs are packed by their limits, so a long limit on easy graphs makes many short jobs.
      time_limit: 5
      by_model:
        gilbert: {samples: {20: 50, 35: 10}, time_limit: {20: 5, 25: 120}}
    ilp:
      time_limit: 20
      samples: 3
      by_model:
        gilbert: {max_size: 25}
        markov: {max_size: 50}

large:
  sizes: [2000, 8000]
  samples: {2000: 5, 8000: 1}
  k: {2000: [3, 4, 5], 8000: [3]}
  rho: {2000: [sqrt(n), n/10, n/4, n/3, n/2, n-1], 8000: [sqrt(n), n-1]}

real:
  reading: # Its first column is a time.
    labeled/hospital-detailed-list-of-contacts: {columns: "2,3"}

theory:
  by_model:
    lower-bound: {sizes: [4, 8, 16, 32, 64]}
    vertex-cover: {sizes: [3, 4, 5], k: [3, 4], samples: 2}
    vertex-cover-small-rho: {sizes: [3, 4]}
  exact:
    exact: {time_limit: 30}
