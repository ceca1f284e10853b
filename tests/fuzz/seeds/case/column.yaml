name: "Column, 14 cm"
parameters: {column: 0.14, angle: 25.5, twice: 2*angle}
domain: {x_min: -0.2, x_max: 3, dx: 0.2, right: Wall}
terrain: {slope: 16}
material:
  mu_s: tan(angle*deg)
initial:
  h: "x <= 0 ? column : 0"
  w: &speed min(1, sqrt(abs(x)))
  u: *speed
time: {end: 3, stop_at_rest: no}
output:
  gauges: [0.5, 1]
