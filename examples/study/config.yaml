preset: study
name: study
repetitions: 2
keep_solutions: true
baseline: dp
heuristics: [dp, shared, restarts, tuned]
algorithms:
  shared: {function: "examples/study/shared.py:solve", parameters: {start: 1}}
  restarts:
    command: >-
      python examples/study/restarts.py
      {graph} {directed} {k} {rho} {seed} {tries} {shortcuts} {stats}
    parameters: {tries: [1, 4, 16]}
    time_limit: 10
    files: [examples/study/shared.py]
  tuned: {algorithm: cover, effort: [0, 2]}
models:
  gilbert: {average_degree: 3}
  markov: {average_degree: 3}
large: {enabled: true, sizes: [100], samples: 4, k: [3], rho: [20]}
