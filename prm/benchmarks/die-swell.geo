// Half a die and its jet, graded towards the lip, where the stress is singular.
DefineConstant[n = 24];
growth = Exp(6.3 / n);
Point(1) = {-5, 0, 0}; Point(2) = {0, 0, 0}; Point(3) = {12, 0, 0};
Point(4) = {-5, 1, 0}; Point(5) = {0, 1, 0}; Point(6) = {12, 1, 0};
Line(1) = {2, 1}; Line(2) = {2, 3}; Line(3) = {5, 4}; Line(4) = {5, 6};
Line(5) = {4, 1}; Line(6) = {5, 2}; Line(7) = {6, 3};
Curve Loop(1) = {-1, -6, 3, 5}; Plane Surface(1) = {1};
Curve Loop(2) = {2, -7, -4, 6}; Plane Surface(2) = {2};
Transfinite Curve{1, 3} = Round(1.25 * n) + 1 Using Progression growth;
Transfinite Curve{2, 4} = Round(1.4 * n) + 1 Using Progression growth;
Transfinite Curve{5:7} = n + 1 Using Progression growth;
Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("axis") = {1, 2};
Physical Curve("die") = {3};
Physical Curve("jet") = {4};
Physical Curve("inlet") = {5};
Physical Curve("outlet") = {7};
Physical Surface("fluid") = {Surface{:}};
