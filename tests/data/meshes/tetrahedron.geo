// A corner of the unit cube as one tetrahedron.
//   gmsh -3 -order 6 -format msh22 tetrahedron.geo -o tetrahedron-order-6.msh

Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {0, 1, 0};
Point(4) = {0, 0, 1};
For i In {1:3}
  Line(i) = {i, i % 3 + 1};
  Line(3 + i) = {i, 4};
EndFor
For i In {1:3}
  Curve Loop(i) = {i, i % 3 + 4, -(3 + i)};
  Plane Surface(i) = {i};
EndFor
Curve Loop(4) = {1:3};
Plane Surface(4) = {4};
Surface Loop(1) = {1:4};
Volume(1) = {1};

Transfinite Curve{1:6} = 2;
Transfinite Surface{1:4};
Mesh.MeshSizeMin = 10;

Physical Volume("fluid", 1) = {1};
