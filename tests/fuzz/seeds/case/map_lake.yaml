model: {coordinates: local, pressure: hydrostatic}
domain: {x_min: -1, x_max: 1, y_min: 0, y_max: 1, dx: 0.5}
terrain: {bed: x^2 + y^2, slope: 5}
initial: {surface: 0.5 + x/8, scale: 2}
time: {end: 1}
