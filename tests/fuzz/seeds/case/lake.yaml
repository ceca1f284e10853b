model: {coordinates: cartesian, pressure: hydrostatic}
domain: {x_min: -1, x_max: 1, cells: 16}
terrain: {bed: x^2, slope: 5}
material: {friction: none}
initial: {surface: 0.5}
time: {end: 1e-1}
