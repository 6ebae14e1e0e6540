// The unit ball in tetrahedra.
//   gmsh -3 -order 4 -bin ball.geo -o ball-order-4.msh

SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Mesh.MeshSizeMin = 1.2;
Mesh.MeshSizeMax = 1.2;

Physical Surface("wall", 1) = {1};
Physical Volume("fluid", 2) = {1};
