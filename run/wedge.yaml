# A wedge of glass beads slides down a 22° plane, in local coordinates.
#
# The first test of doi:10.1007/s10915-020-01377-9: a level top and a vertical face, here written
# along and normal to the plane. It is the reference for the paper's three other models, which are
# wedge-cartesian.yaml, and either file with --set model.pressure=hydrostatic.

parameters:
  height: 0.14         # normal to the plane, m
  theta: 22            # degrees

domain: {x_min: -0.5, x_max: 2.7, dx: 0.005}
terrain: {slope: theta}

initial:               # the lower of the level top and the vertical face, whose foot is at x = 0
  h: max(0, min(height/cos(theta*deg)^2 + x*tan(theta*deg), -x/tan(theta*deg)))

time: {end: 3}
numerics: {order: 1}   # the paper's scheme
output: {every: 0.03, front_thickness: 0.001}
