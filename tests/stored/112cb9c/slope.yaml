# A table, Cartesian coordinates and a gauge. The flow runs up the far side and slides back, so its
# final front is not its furthest reach, and its speed along x is not that along the ground.
model: {coordinates: cartesian}
domain: {cells: 70}
terrain: {bed: {file: slope.csv}}
initial: {h: {file: slope.csv}}
material: {friction: voellmy, mu_s: 0.2, xi: 4000, density: 300}
time: {end: 60}
output: {every: 6, front_thickness: 0.2, gauges: [300]}
