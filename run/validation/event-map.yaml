# An observed avalanche or landslide. `make validate` adds terrain.bed, initial.h and the friction.
material: {friction: voellmy}
time: {end: 3600}
output: {every: 3600}
