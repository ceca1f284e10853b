domain: {cells: 70}
terrain: {bed: {file: slope.csv}}
initial: {h: {file: slope.csv}}
material: {friction: voellmy, mu_s: 0.2, xi: 4000, density: 300}
time: {end: 60}
output: {every: 12, front_thickness: 0.2, gauges: [300]}
