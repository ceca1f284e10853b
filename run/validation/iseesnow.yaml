# The snow avalanches of ISeeSnow: Wirbel et al., doi:10.5194/egusphere-2025-6053.
# `make validate` adds terrain.bed, initial.h and the friction of each case.
domain: {dx: 5}
initial: {measured: normal}
time: {end: 400}
output: {every: 20, front_thickness: 0.1}
