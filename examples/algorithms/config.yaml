name: mine
algorithms:
  mine: {function: "examples/algorithms/mine.py:solve"}
  theirs:
    command: "python examples/algorithms/theirs.py {graph} {k} {rho} {directed} {shortcuts}"
    time_limit: 60
  cover-10: {algorithm: cover, effort: 10}
