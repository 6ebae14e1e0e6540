// Half a plane through a sphere of diameter 1, out to 100 diameters, on a polar grid.
far = 100;
Point(1) = {0, 0, 0};
For k In {0:2}
  Point(2 + k) = {-0.5 * Cos(k * Pi / 2), 0.5 * (k % 2), 0};
  Point(5 + k) = {-far * Cos(k * Pi / 2), far * (k % 2), 0};
  Line(1 + k) = {2 + k, 5 + k};
EndFor
For k In {0:1}
  Circle(4 + k) = {2 + k, 1, 3 + k};
  Circle(6 + k) = {5 + k, 1, 6 + k};
  Curve Loop(1 + k) = {4 + k, 2 + k, -(6 + k), -(1 + k)};
  Plane Surface(1 + k) = {1 + k};
EndFor
Transfinite Curve{1:3} = 45 Using Progression 1.17;
Transfinite Curve{4, 6} = 13;
Transfinite Curve{5, 7} = 25 Using Progression 0.92;
Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("sphere") = {4, 5};
Physical Curve("inlet") = {6};
Physical Curve("outlet") = {7};
Physical Curve("axis") = {1, 3};
Physical Surface("fluid") = {Surface{:}};
Mesh.ElementOrder = 2;
