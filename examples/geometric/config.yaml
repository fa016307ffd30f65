name: geometric
models:
  geometric:
    rule: examples/geometric/geometric.smk
    weighted: true
    parameters: {average_degree: 8}
