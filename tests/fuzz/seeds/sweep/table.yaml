case: case.yaml
method: table
table: t.csv
%%
terrain.slope (deg);height_cm;material.mu_s;name;note
1,5;12;tan(delta*deg);a;x
20;20;0,4;b;y
