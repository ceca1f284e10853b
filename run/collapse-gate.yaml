# The column collapse, with the upward kick of the lifting gate.
#
# The gate drags the grains beside it upwards, which only a non-hydrostatic model can take in
# (doi:10.1007/s10915-020-01377-9). The effect on the runout fades as the slope steepens:
#
#     talus run collapse-gate.yaml --set terrain.slope=22
#
# So sudden an impulse makes the runout depend strongly on the mesh and the order.

parameters:
  height: 0.14         # of the column, m
  gate_speed: 2.3      # m/s
  reach: 0.025         # how far behind the gate the grains feel it, m

domain: {x_min: -0.2, x_max: 3, dx: 0.005}
terrain: {slope: 0}    # the paper's slopes are 0, 9.78, 16, 19 and 22°

initial:
  h: "x <= 0 ? height : 0"
  w: "x > -reach && x < 0 ? gate_speed : 0"   # normal to the slope

time: {end: 3}
numerics: {order: 1}   # the paper's scheme
output: {front_thickness: 0.001}
