format_version: 2
name: case
parameters:
  depth: 1.5
  delta: 20
terrain:
  bed:
    file: "site.map"
    digest: a707ff3b0c2c923d
material:
  friction: coulomb
  mu_s: "tan(delta*deg)"
initial:
  h:
    file: "site.map"
    digest: fc108150d073f6c6
time:
  end: 2
output:
  gauges:
    file: "site.map"
    digest: "4996405d248a64ee"
  path:
    file: "site.map"
    digest: bf5eb8fb764559d8
