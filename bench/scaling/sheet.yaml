# The flow of the scaling benchmarks: a rippled sheet of grains, all wet and moving.
parameters: {cells: 16384}
domain: {x_min: 0, x_max: cells*0.005, cells: cells, left: open}
terrain: {slope: 30}  # steep enough that it never stops, however many steps are timed
initial:
  h: 0.05 + 0.005*sin(9*x)
  u: 2
time: {end: 1000}
