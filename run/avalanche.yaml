# A snow avalanche splits between two gullies and spreads on a fan, on a map.
#
# The mountain is a formula in x (east) and y (north). For real ground, drop `domain` and give files:
#
#     terrain: {bed: {file: dem.tif}}
#     initial: {h: {file: release.shp, value: 1.5}}

name: Avalanche in two gullies
parameters: {depth: 1.5}   # of the slab, m

model: {pressure: hydrostatic}   # on a map, the axes follow the ground
domain: {x_min: 0, x_max: 2000, y_min: -600, y_max: 600, dx: 5}

terrain:
  # A mountainside; two gullies that wind and meet; ribs beside them; a fan; and hummocks.
  bed: >-
    1200 + 900*max(1 - x/1700, 0)^1.8
    + exp(-(x/1200)^6)*tanh(x/300)^2*(
      - 55*exp(-((y - 20*sin(x/110) - 160*exp(-(x/1000)^6))/80)^2)
      - 55*exp(-((y - 20*sin(x/150) + 160*exp(-(x/1000)^6))/80)^2)
      + 20*cos(y/45 + x/250)*tanh(y/350)^4)
    + 45*exp(-sqrt((x - 1300)^2 + y^2 + 80^2)/300)
    + 2*sin(x/37 + y/63)*sin(y/31 - x/77)

initial:
  h: "((x - 170)/70)^2 + ((y - 15)/190)^2 < 1 ? depth : 0"
  measured: normal   # to the ground, and not vertical

material:
  friction: voellmy
  mu_s: 0.18
  xi: 2000           # m/s²
  density: 300       # kg/m³, for the pressures

time: {end: 400}     # at the latest: the run ends once the snow has stopped
output: {every: 3, front_thickness: 0.1}
