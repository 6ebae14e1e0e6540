// The unit cube as one hexahedron.
//   gmsh -3 -order 6 -format msh22 cube.geo -o cube-order-6.msh

Point(1) = {0, 0, 0};
Extrude {1, 0, 0} { Point{1}; Layers{1}; }
Extrude {0, 1, 0} { Curve{1}; Layers{1}; Recombine; }
Extrude {0, 0, 1} { Surface{5}; Layers{1}; Recombine; }

Physical Volume("fluid", 1) = {1};
