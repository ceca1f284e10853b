# A cylinder of the paper's beads collapses on a level floor, for the laws of Lube et al. (2004).
# The walls are mirrors, so a quarter stands for the whole.
parameters: {aspect: 1}   # height over radius
domain: {x_min: 0, x_max: 0.6, y_min: 0, y_max: 0.6, dx: 0.0025, left: wall, south: wall}
initial: {h: "x^2 + y^2 < 0.05^2 ? 0.05*aspect : 0"}
time: {end: 3}
output: {every: 3, front_thickness: 0.001}
