# A column of the paper's beads collapses on a level floor, for the laws of Lube et al. (2005).
parameters: {aspect: 1}   # height over length
domain: {x_min: -0.05, x_max: 2.95, dx: 0.005}
initial: {h: "x < 0 ? 0.05*aspect : 0"}
time: {end: 3}
output: {front_thickness: 0.001}
