// The duct [0, 3] x [0, 1]^2: a cube of hexahedra, one of tetrahedra and pyramids, and one of prisms.
Point(1) = {0, 0, 0, 0.4};
edge() = Extrude{0, 1, 0}{Point{1}; Layers{3};};
inlet() = Extrude{0, 0, 1}{Curve{edge(1)}; Layers{3}; Recombine;};
hexahedra() = Extrude{1, 0, 0}{Surface{inlet(1)}; Layers{2}; Recombine;};
tetrahedra() = Extrude{1, 0, 0}{Surface{hexahedra(0)};};
prisms() = Extrude{1, 0, 0}{Surface{tetrahedra(0)}; Layers{2}; Recombine;};

Physical Surface("inlet") = {inlet(1)};
Physical Surface("outlet") = {prisms(0)};
Physical Surface("wall") = {hexahedra({2:5}), tetrahedra({2:5}), prisms({2:5})};
Physical Volume("fluid") = {Volume{:}};
