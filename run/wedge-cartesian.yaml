# The same wedge on a 22° plane, in Cartesian coordinates.
#
# x is horizontal and h vertical. `talus compare` brings the two systems together:
#
#     talus run wedge.yaml && talus run wedge-cartesian.yaml
#     talus compare wedge-cartesian.h5 wedge.h5

parameters:
  height: 0.14         # normal to the plane, m
  theta: 22            # degrees

model: {coordinates: cartesian}
domain: {x_min: -0.5, x_max: 2.5, dx: 0.005}
terrain: {slope: theta}

initial:
  h: "x < 0 ? max(0, height/cos(theta*deg) + x*tan(theta*deg)) : 0"   # under a level top

time: {end: 3}
numerics: {order: 1}   # the paper's scheme
output: {every: 0.03, front_thickness: 0.001}
