// The channel of Schaefer and Turek (1996) in curved triangles.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2.2, 0.41};
Disk(2) = {0.2, 0.2, 0, 0.05};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};

e = 1e-4;
inlet() = Curve In BoundingBox{-e, -1, -1, e, 1, 1};
outlet() = Curve In BoundingBox{2.2 - e, -1, -1, 3, 1, 1};
cylinder() = Curve In BoundingBox{0.1, 0.1, -1, 0.3, 0.3, 1};
walls() = Curve{:};
walls() -= {inlet(), outlet(), cylinder()};
Physical Curve("inlet") = inlet();
Physical Curve("outlet") = outlet();
Physical Curve("walls") = walls();
Physical Curve("cylinder") = cylinder();
Physical Surface("fluid") = {3};

Field[1] = MathEval;
Field[1].F = "Min(0.03, 0.002 + 0.08 * Abs(Sqrt((x - 0.2)^2 + (y - 0.2)^2) - 0.05))";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
