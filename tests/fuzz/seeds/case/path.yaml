parameters: {peak: 2}
domain: {x_min: 0, x_max: 16, cells: 16}
terrain: {slope: 30, erodible: "x > 3 ? 0.2 : 0", forest: 0.01, earthworks: "abs(x - 12) < 2"}
material:
  friction: voellmy
  mu_s: "x < 5 ? 0.2 : 0.3"
  xi: 1000 + x
  entrainment: tangential_jump
  bed_strength: 400
initial: {h: "x < 2", delay: x/4}
inflow:
  - {at: [1, 2.2], discharge: [[0, 0], [1, peak], [3, 0]], u: 1}
  - {at: 3, discharge: [[1, 1], [2, 1]]}
time: {end: 3}
