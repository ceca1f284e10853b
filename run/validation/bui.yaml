# A block of aluminium rods collapses on a level floor: Bui et al. (2008), doi:10.1002/nag.688.
domain: {x_min: 0, x_max: 1, dx: 0.01}   # about half the spacing of the measured points
material: {friction: coulomb, mu_s: tan(19.8*deg)}
initial: {h: "x < 0.2 ? 0.1 : 0"}
time: {end: 3}
output: {front_thickness: 0.001}
