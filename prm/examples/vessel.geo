// A vessel that forks, with a bulb on one branch, in millimetres. To mesh it: gmsh -3 vessel.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {-18, 0, 0, 18, 0, 0, 3};
Sphere(2) = {0, 0, 0, 3.2};
Cone(3) = {0, 0, 0, 20, 9, 0, 2.9, 2.1};
Cone(4) = {0, 0, 0, 18, -11, 3, 2.3, 1.6};
Sphere(5) = {8, 4.6, 0.3, 3.3};
BooleanUnion(6) = { Volume{1}; Delete; }{ Volume{2:5}; Delete; };

inlet[] = Surface In BoundingBox {-19, -4, -4, -17, 4, 4};
upper[] = Surface In BoundingBox {17, 6, -3, 23, 12, 3};
lower[] = Surface In BoundingBox {15, -14, 0, 21, -8, 6};
wall[] = Surface{:};
wall[] -= {inlet[], upper[], lower[]};
Physical Surface("inlet") = {inlet[]};
Physical Surface("upper") = {upper[]};
Physical Surface("lower") = {lower[]};
Physical Surface("wall") = {wall[]};
Physical Volume("blood") = {6};

Mesh.MeshSizeMax = 0.8;
Mesh.ElementOrder = 2;
Mesh.HighOrderOptimize = 1;
Mesh.MshFileVersion = 2.2;
Mesh.Binary = 1;
