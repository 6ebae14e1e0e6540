// The unit disc in 12 quadrilaterals. For N = 2 to 5:
//   gmsh -2 -order N disc.geo -o disc-order-N.msh

Point(9) = {0, 0, 0};
For i In {1:4}
  angle = (2 * i - 1) * Pi / 4;
  Point(i) = {0.5 * Cos(angle), 0.5 * Sin(angle), 0};
  Point(4 + i) = {Cos(angle), Sin(angle), 0};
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

Physical Curve("wall", 1) = {5:8};
Physical Surface("fluid", 2) = {1:5};
