// A pipe of radius 0.5 from z = 0 to 1, in 24 hexahedra.
//   gmsh -3 -order 3 pipe.geo -o pipe-order-3.msh

Point(9) = {0, 0, 0};
For i In {1:4}
  angle = (2 * i - 1) * Pi / 4;
  Point(i) = {0.25 * Cos(angle), 0.25 * Sin(angle), 0};
  Point(4 + i) = {0.5 * Cos(angle), 0.5 * Sin(angle), 0};
  Line(8 + i) = {i, 4 + i};
EndFor
For i In {1:4}
  Line(i) = {i, i % 4 + 1};
  Circle(4 + i) = {4 + i, 9, i % 4 + 5};
  Curve Loop(i) = {8 + i, 4 + i, -(i % 4 + 9), -i};
  Plane Surface(i) = {i};
EndFor
Curve Loop(5) = {1:4};
Plane Surface(5) = {5};

Transfinite Curve{1:8} = 3;
Transfinite Curve{9:12} = 2;
Transfinite Surface{1:5};
Recombine Surface{1:5};

// Each surface gives its top, its volume and four sides, of which the second is on the arc.
made[] = Extrude {0, 0, 1} { Surface{1:5}; Layers{2}; Recombine; };

Physical Surface("wall", 1) = {made[{3:21:6}]};
Physical Surface("inlet", 2) = {1:5};
Physical Surface("outlet", 3) = {made[{0:24:6}]};
Physical Volume("fluid", 4) = {made[{1:25:6}]};
