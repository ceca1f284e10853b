# The snow avalanches of ISeeSnow on their 5 m rasters: Wirbel et al., doi:10.5194/egusphere-2025-6053.
# `make validate` adds terrain.bed, initial.h and the friction of each case.
time: {end: 120}
output: {every: 120, front_thickness: 0.5}
