format_version: 1
domain: {x_min: 0, x_max: 2, cells: 16}
terrain: {frame: world, bed: 1 - x/2}
material: {friction: voellmy, xi: 2d3, wall_mu: 0.2, width: 1}
initial: {h: "x < 1 ? 0.1 : 0", measured: normal}
time.end: 1
