# The benchmark's ensemble: 10,000 collapses of 640 cells.
case: ../run/collapse.yaml
method: lhs
members: 10000
vary:
  terrain.slope: {uniform: [0, 22]}
  parameters.delta: {normal: [25.5, 1]}
