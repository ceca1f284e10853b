# Glass beads run down a 35° slope onto a floor: Poulain et al. (2023), Geophys. J. Int. 233, 796.
# `make validate` adds terrain.bed and initial.h from poulain-2023/profile.csv.
parameters: {diameter: 0.004}
domain: {dx: 0.0016}
material:
  friction: pouliquen
  mu_s: tan(22.1*deg)
  mu_2: tan(31.8*deg)
  mu_3: tan(23.3*deg)
  beta: 0.136
  length: 1.3*diameter
time: {end: 1.9}       # of the last outline
output: {front_thickness: 0.001}
