case: slope.yaml
method: grid
vary:
  material.mu_s: [0.15, 0.2, 0.3]
  model.pressure: [hydrostatic, nonhydrostatic]
