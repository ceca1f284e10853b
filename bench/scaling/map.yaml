# The map of the scaling benchmarks: a sheet of snow on wavy ground, all wet and moving.
parameters: {cells: 65536, rows: 256, dx: 5}
model: {pressure: nonhydrostatic}
domain: {x_min: 0, x_max: dx*cells/rows, y_min: 0, y_max: dx*rows, dx: dx}
terrain: {slope: 30, bed: 2*sin(x/30)*sin(y/40)}
material: {friction: voellmy, mu_s: 0.2, xi: 2000, density: 300}
initial: {h: 2, u: 20}
time: {end: 1000}
