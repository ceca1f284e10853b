domain: {x_min: 0, x_max: 8, y_min: 0, y_max: 4, dx: 1}
terrain: {bed: -x/2, erodible: y/10, forest: "x > 4 ? 0.02 : 0", earthworks: "-(x > 6)"}
material: {mu_s: 0.3 + y/100, erosion_energy: 800}
inflow:
  - {at: [[1, 0], [1, 2], [2, 3.5]], discharge: [[0, 0], [1, 2], [3, 0]], u: 1, v: -1}
  - {at: [3, 3], discharge: [[0, 1], [2, 1]]}
time: {end: 3}
