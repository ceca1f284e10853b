# A flow over a step and two bumps leaves three deposits.
#
# The second test of doi:10.1007/s10915-020-01377-9, with the non-hydrostatic Cartesian model. The
# paper's other two models are the hydrostatic ones:
#
#     talus run three-deposits.yaml --set model.pressure=hydrostatic
#     talus run three-deposits.yaml --set model.pressure=hydrostatic --set model.coordinates=local

parameters: {x0: -1.53, y0: 1.91}   # the middle and the top of the mass, m

model: {coordinates: cartesian}
domain: {x_min: -3, x_max: 3, cells: 300}

terrain:
  frame: world         # x is horizontal, and heights are true
  slope: 25            # a local run rotates the bed and the mass into this plane
  bed: 1 - tanh(x) + 0.3*exp(-10*(x - 1)^2) + 0.5*exp(-10*(x - 3)^2)

initial:
  surface: "x <= 0 ? y0 - 1 + exp(-0.5*(x - x0)^8) : 0"   # there is no mass where the bed is higher

time: {end: 150}       # the flow is over in 5 s, but a film drains off the step for long after
numerics: {order: 1}   # the paper's scheme
output: {every: 0.5, front_thickness: 0.001}
