# The Frank slide, as set up for SHALTOP in Marc Peruzzetto's tilupy.
# `make validate` adds terrain.bed and initial.h from frank-slide/profile.csv.
parameters: {delta: 15}   # friction angle, degrees
domain: {dx: 10, left: open}   # a little of the mass starts behind the crest
material: {friction: coulomb, mu_s: tan(delta*deg)}
time: {end: 100}
output: {every: 10, front_thickness: 0.1}
