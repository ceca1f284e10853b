case: map.yaml
method: grid
vary:
  material.mu_s: [0.25, 0.35]
  material.xi: [500, 1000]
