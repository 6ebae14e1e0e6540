// The 3D channel of Schaefer and Turek (1996) in curved tetrahedra.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 2.5, 0.41, 0.41};
Cylinder(2) = {0.5, 0.2, 0, 0, 0, 0.41, 0.05};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

e = 1e-4;
inlet() = Surface In BoundingBox{-e, -1, -1, e, 1, 1};
outlet() = Surface In BoundingBox{2.5 - e, -1, -1, 3, 1, 1};
cylinder() = Surface In BoundingBox{0.4, 0.1, -1, 0.6, 0.3, 1};
walls() = Surface{:};
walls() -= {inlet(), outlet(), cylinder()};
Physical Surface("inlet") = inlet();
Physical Surface("outlet") = outlet();
Physical Surface("walls") = walls();
Physical Surface("cylinder") = cylinder();
Physical Volume("fluid") = {3};

// Fine at the cylinder, and finer where the pressure difference is read.
Field[1] = MathEval;
Field[1].F = "Min(0.07, 0.008 + 0.15 * Abs(Sqrt((x - 0.5)^2 + (y - 0.2)^2) - 0.05))";
Field[2] = MathEval;
Field[2].F = "0.002 + 0.25 * Sqrt((Abs(x - 0.5) - 0.05)^2 + (y - 0.2)^2 + (z - 0.205)^2)";
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
