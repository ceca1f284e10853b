# A solitary wave, which the non-hydrostatic model carries without change of shape.
#
# An exact solution without friction on a level bed: at time t the crest is at x = c t. With
# --set model.pressure=hydrostatic it steepens into a bore instead.

parameters:
  h0: 1                            # depth far from the wave, m
  a: 0.2                           # height of the crest above that, m
  c: sqrt(9.81*(h0 + a))           # its speed, m/s
  k: sqrt(a/(h0 + a))/h0           # the inverse of its width, 1/m

domain: {x_min: -30, x_max: 50, cells: 800, right: wall}
material: {friction: none}

initial:
  h: h0 + a/cosh(k*x)^2
  u: c*a/(h0*cosh(k*x)^2 + a)                        # c (1 − h0/h)
  w: c*h0*a*k*tanh(k*x)/(h0*cosh(k*x)^2 + a)         # −c h0 h′/(2 h)

time: {end: 5, cfl: 0.45}
output: {front_thickness: h0 + a/2}                  # the front is the wave's, at half its height
