// The channel of cylinder 2D-1, with a square in place of the cylinder.
xs[] = {0, 0.15, 0.25, 2.2};
ys[] = {0, 0.15, 0.25, 0.41};
cells[] = {3, 2, 20};
For i In {0:3}
  For j In {0:3}
    Point(10 * i + j + 1) = {xs[i], ys[j], 0};
  EndFor
EndFor
For a In {0:2}
  For b In {0:3}
    Line(100 + 10 * a + b) = {10 * a + b + 1, 10 * a + b + 11};
    Transfinite Curve{100 + 10 * a + b} = cells[a] + 1 Using Progression (a == 2 ? 1.06 : 1);
    Line(200 + 10 * b + a) = {10 * b + a + 1, 10 * b + a + 2};
    Transfinite Curve{200 + 10 * b + a} = (a == 1 ? 3 : 4);
  EndFor
EndFor
For i In {0:2}
  For j In {0:2}
    n = 10 * i + j;
    If (n != 11)
      Curve Loop(n + 1) = {100 + n, 210 + n, -(101 + n), -(200 + n)};
      Plane Surface(n + 1) = {n + 1};
    EndIf
  EndFor
EndFor
Transfinite Surface{:};
Recombine Surface{:};
Physical Curve("inlet") = {200:202};
Physical Curve("outlet") = {230:232};
Physical Curve("walls") = {100, 110, 120, 103, 113, 123};
Physical Curve("square") = {111, 112, 211, 221};
Physical Surface("fluid") = Surface{:};
