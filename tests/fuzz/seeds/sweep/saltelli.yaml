case: case.yaml
set: {time.end: 2, output.gauges: [1, 2]}
method: saltelli
members: 10
seed: 3
vary:
  terrain.slope: {uniform: [0, 22], count: 3}
  parameters.delta: {normal: [25.5, 1]}
  domain.cells: {lognormal: [ln(50), 0.3]}
  terrain.bed: [0, {file: a.csv}, null]
