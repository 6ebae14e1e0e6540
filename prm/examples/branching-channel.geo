// A channel of width 1 that divides into two branches of width 0.6. Each bends away
// from the axis and ends straight. To make the mesh:
//   gmsh -2 branching-channel.geo

trunk = 3;       // length before the bend
radius = 1.5;    // of the bend's wall
angle = Pi / 4;  // between a branch and the axis
width = 0.6;     // of a branch
branch = 3;      // length after the bend
nose = 0.2;      // radius of the rounded wall between the branches
size = 0.2;      // of a cell

c = Cos(angle);
s = Sin(angle);
bend_x = trunk + radius * s;
bend_y = 0.5 + radius * (1 - c);
// The nose's centre lies on the axis, `nose` away from the inner walls.
nose_x = bend_x + (width + nose - bend_y * c) / s;

Point(1) = {nose_x, 0, 0, size};
Point(2) = {nose_x - nose, 0, 0, size / 2};

For half In {1:2}
  p = 10 * half;
  side = 3 - 2 * half;  // +1 above the axis, -1 below
  Point(p) = {0, side * 0.5, 0, size};
  Point(p + 1) = {trunk, side * 0.5, 0, size};
  Point(p + 2) = {trunk, side * (0.5 + radius), 0, size};
  Point(p + 3) = {bend_x, side * bend_y, 0, size};
  Point(p + 4) = {bend_x + branch * c, side * (bend_y + branch * s), 0, size};
  Point(p + 5) = {bend_x + branch * c + width * s, side * (bend_y + branch * s - width * c), 0, size};
  Point(p + 6) = {nose_x - nose * s, side * nose * c, 0, size / 2};
  Line(p) = {p, p + 1};
  Circle(p + 1) = {p + 1, p + 2, p + 3};
  Line(p + 2) = {p + 3, p + 4};
  Line(p + 3) = {p + 4, p + 5};
  Line(p + 4) = {p + 5, p + 6};
  Circle(p + 5) = {p + 6, 1, 2};
EndFor
Line(1) = {10, 20};

Curve Loop(1) = {1, 20:25, -15:-10};
Plane Surface(1) = {1};

Physical Curve("inlet", 1) = {1};
Physical Curve("upper", 2) = {13};
Physical Curve("lower", 3) = {23};
Physical Curve("walls", 4) = {10:12, 14, 15, 20:22, 24, 25};
Physical Surface("fluid", 5) = {1};

Mesh.RecombineAll = 1;
Mesh.Smoothing = 10;
Mesh.ElementOrder = 2;
Mesh.MshFileVersion = 4.1;
