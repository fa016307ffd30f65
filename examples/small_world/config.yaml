name: small_world
models:
  small_world:
    rule: examples/small_world/small_world.smk
    parameters: {neighbours: 4, rewiring: [0.05, 0.2]}
