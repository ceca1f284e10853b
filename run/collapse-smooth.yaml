# The column collapse with a smoothed face, whose runout converges.
#
# From a vertical face the non-hydrostatic runout keeps growing as the mesh is refined. From a face
# that the mesh resolves, it settles:
#
#     talus converge collapse-smooth.yaml

parameters:
  height: 0.14         # of the column, m
  width: 0.02          # half the width of its face, m

domain: {x_min: -0.2, x_max: 3, dx: 0.005}
terrain: {slope: 0}

initial:
  h: height/2 * (1 - tanh(x/width))

time: {end: 3}
output: {front_thickness: 0.001}
