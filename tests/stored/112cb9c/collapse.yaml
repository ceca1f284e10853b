# Formulas, the model's own frame, and every default.
parameters: {height: 0.14}
domain: {x_min: -0.2, x_max: 1, cells: 48}
terrain: {slope: 16}
initial: {h: "x <= 0 ? height : 0"}
time: {end: 3}
output: {every: 0.25}
