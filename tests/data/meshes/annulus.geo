// Between circles of radius 1 and 2 about (3, 1), in triangles or, with quads = 1, quadrilaterals.
SetFactory("OpenCASCADE");
DefineConstant[quads = 0];
Circle(1) = {3, 1, 0, 1};
Circle(2) = {3, 1, 0, 2};
Curve Loop(1) = {1};
Curve Loop(2) = {2};
Plane Surface(1) = {2, 1};
Physical Curve("inner") = {1};
Physical Curve("outer") = {2};
Physical Surface("fluid") = {1};
Mesh.MeshSizeMax = 0.15 * (1 + quads);
Mesh.SubdivisionAlgorithm = quads;
Mesh.ElementOrder = 2;
