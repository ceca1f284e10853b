parameters: {depth: 1.5, delta: 20}
terrain:
  bed: {file: dem.asc}
material: {friction: coulomb, mu_s: tan(delta*deg)}
initial:
  h: {file: release.csv, value: depth}
time: {end: 2}
output: {path: path.csv, gauges: gauges.csv}
