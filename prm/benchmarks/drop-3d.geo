// An eighth of a unit ball, in tetrahedra.
SetFactory("OpenCASCADE");
DefineConstant[size = 0.25];
Sphere(1) = {0, 0, 0, 1, 0, Pi / 2, Pi / 2};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;

Physical Surface("surface") = {1};
Physical Surface("equator") = {2:4};
Physical Volume("fluid") = {1};
Mesh.ElementOrder = 2;
