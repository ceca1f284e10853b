# The checkpoints fall after the first release and before the second, with the inflow under way.
terrain:
  bed: {file: dem.asc, crs: "EPSG:32632"}
  erodible: 0.1
  forest: "x > 500250 ? 0.05 : 0"
initial:
  h: "1.5 * (abs(x - 500040) < 20) * (abs(abs(y - 5200060) - 25) < 15)"
  delay: "y > 5200060 ? 30 : 0"
inflow: [{at: [500085, 5200055], discharge: [[1, 0], [6, 5], [35, 0]]}]
material: {friction: voellmy, mu_s: 0.3, xi: 1000, density: 300, erosion_energy: 100}
time: {end: 60}
numerics: {precision: double} # which alone agrees to 1e-9 between architectures
output:
  every: 15
  gauges: [[500155, 5200055]]
  path: [[500020, 5200060], [500355, 5200060]]
