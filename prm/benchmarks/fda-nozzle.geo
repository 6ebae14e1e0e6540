// A quarter of the FDA's nozzle with the sudden expansion, in millimetres, along z. The section in
// the plane y = 0 has a graded grid, and is turned about the axis.
z[] = {-80, -62.685, -40, 0, 140};
core[] = {6, 6, 2, 2, 2};  // the radius of the inner blocks
along[] = {4, 16, 24, 50};

For i In {0:4}
  Point(1 + i) = {0, 0, z[i]};
  Point(6 + i) = {core[i], 0, z[i]};
  Line(1 + i) = {1 + i, 6 + i};
EndFor
For i In {0:3}
  Line(6 + i) = {1 + i, 2 + i};
  Line(10 + i) = {6 + i, 7 + i};
  Transfinite Curve{6 + i, 10 + i} = along[i] + 1;
  Curve Loop(1 + i) = {1 + i, 10 + i, -(2 + i), -(6 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Point(11) = {6, 0, 0};
Point(12) = {6, 0, z[4]};
Line(14) = {9, 11};
Line(15) = {11, 12};
Line(16) = {10, 12};
Curve Loop(5) = {14, 15, -16, -13};
Plane Surface(5) = {5};

Transfinite Curve{1:5} = 7 Using Progression 0.8;
Transfinite Curve{14, 16} = 7 Using Progression 1.4;
Transfinite Curve{7, 11} = along[1] + 1 Using Progression 0.88;
Transfinite Curve{8, 12} = along[2] + 1 Using Bump 0.2;
Transfinite Curve{9, 13, 15} = along[3] + 1 Using Progression 1.06;
Transfinite Surface{1:5};
Recombine Surface{1:5};
Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} { Surface{1:5}; Layers{3}; Recombine; }

e = 1e-3;
inlet[] = Surface In BoundingBox {-e, -e, z[0] - e, 7, 7, z[0] + e};
outlet[] = Surface In BoundingBox {-e, -e, z[4] - e, 7, 7, z[4] + e};
planes[] = {1:5, Surface In BoundingBox {-e, -e, z[0] - e, e, 7, z[4] + e}};
wall[] = Abs(CombinedBoundary{ Volume{:}; });
wall[] -= {inlet[], outlet[], planes[]};
Physical Surface("inlet") = {inlet[]};
Physical Surface("outlet") = {outlet[]};
Physical Surface("symmetry") = {planes[]};
Physical Surface("wall") = {wall[]};
Physical Volume("fluid") = {Volume{:}};
Mesh.ElementOrder = 2;
