# A 14 cm column of glass beads collapses on a 16° slope.
#
# The laboratory experiment of Garres-Díaz, Fernández-Nieto, Mangeney and Morales de Luna
# (doi:10.1007/s10915-020-01377-9), with their non-hydrostatic μ(I) model. Units are SI.
# `talus check` prints this case with every default, and any key can be changed for one run:
#
#     talus run collapse.yaml --set terrain.slope=22 --set model.pressure=hydrostatic
#
# The paper's slopes are 0, 9.78, 16, 19 and 22°.

parameters:            # names for use in any formula below
  height: 0.14         # of the column, m
  delta: 25.5          # static friction angle, degrees

domain:                # along the slope: a wall behind the column, and an open end far below
  x_min: -0.2
  x_max: 3
  dx: 0.005

terrain:
  slope: 16            # degrees, falling towards +x

material:              # the other constants of μ(I) default to those of these beads
  mu_s: tan(delta*deg)

initial:
  h: "x <= 0 ? height : 0"

time:
  end: 3               # at the latest: the run ends when the grains stop

numerics:
  order: 1             # the paper's scheme

output:
  front_thickness: 0.001   # the front is where the flow is 1 mm thick
