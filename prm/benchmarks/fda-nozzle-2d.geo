// Half a plane through the FDA's nozzle with the sudden expansion, in millimetres, along x.
x[] = {-80, -62.685, -40, 0, 140};
core[] = {6, 6, 2, 2, 2};  // the radius of the inner blocks
along[] = {6, 24, 36, 72};

For i In {0:4}
  Point(1 + i) = {x[i], 0, 0};
  Point(6 + i) = {x[i], core[i], 0};
  Line(1 + i) = {1 + i, 6 + i};
EndFor
For i In {0:3}
  Line(6 + i) = {1 + i, 2 + i};
  Line(10 + i) = {6 + i, 7 + i};
  Transfinite Curve{6 + i, 10 + i} = along[i] + 1;
  Curve Loop(1 + i) = {6 + i, 2 + i, -(10 + i), -(1 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Point(11) = {0, 6, 0};
Point(12) = {x[4], 6, 0};
Line(14) = {9, 11};
Line(15) = {11, 12};
Line(16) = {10, 12};
Curve Loop(5) = {13, 16, -15, -14};
Plane Surface(5) = {5};

Transfinite Curve{1:5} = 11 Using Progression 0.85;
Transfinite Curve{14, 16} = 11 Using Progression 1.3;
Transfinite Curve{7, 11} = along[1] + 1 Using Progression 0.91;
Transfinite Curve{8, 12} = along[2] + 1 Using Bump 0.15;
Transfinite Curve{9, 13, 15} = along[3] + 1 Using Progression 1.045;
Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("inlet") = {1};
Physical Curve("outlet") = {5, 16};
Physical Curve("axis") = {6:9};
Physical Curve("wall") = {10:12, 14, 15};
Physical Surface("fluid") = {Surface{:}};
