# The Frank slide on its 20 m raster, as set up for SHALTOP in Marc Peruzzetto's tilupy.
# `make validate` adds terrain.bed and initial.h.
parameters: {delta: 15}   # friction angle, degrees
material: {friction: coulomb, mu_s: tan(delta*deg)}
initial: {measured: vertical}
time: {end: 100, stop_at_rest: false}
output: {every: 100}
