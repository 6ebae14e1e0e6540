// Two channels of width 1 meet head on, and leave through one of width 2.
x[] = {0, 1, 16};
y[] = {-4, -1, 1, 4};
For j In {0:3}
  Point(1 + j) = {x[0], y[j], 0};
  Point(5 + j) = {x[1], y[j], 0};
  Line(1 + j) = {1 + j, 5 + j};
EndFor
For j In {0:2}
  Line(5 + j) = {1 + j, 2 + j};
  Line(8 + j) = {5 + j, 6 + j};
  Curve Loop(1 + j) = {1 + j, 8 + j, -(2 + j), -(5 + j)};
  Plane Surface(1 + j) = {1 + j};
EndFor
Point(9) = {x[2], y[1], 0};
Point(10) = {x[2], y[2], 0};
Line(11) = {6, 9};
Line(12) = {9, 10};
Line(13) = {7, 10};
Curve Loop(4) = {11, 12, -13, -9};
Plane Surface(4) = {4};

Transfinite Curve{1:4} = 4;
Transfinite Curve{5, 7, 8, 10} = 5;
Transfinite Curve{6, 9, 12} = 9;
Transfinite Curve{11, 13} = 17 Using Progression 1.12;
Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("lower") = {1};
Physical Curve("upper") = {4};
Physical Curve("outlet") = {12};
Physical Curve("wall") = {5:8, 10, 11, 13};
Physical Surface("fluid") = {Surface{:}};
