case: case.yaml
method: grid
vary: {name: [a, b], time.cfl: {uniform: [0.1, 0.5], count: 3}}
