// The source of holed-strip.msh:  gmsh -2 holed-strip.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 40, 80};
Disk(2) = {20, 40, 0, 8};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };

Physical Surface("strip") = {3};
Physical Curve("base") = Curve In BoundingBox{-1, -1, -1, 41, 1, 1};
Physical Curve("grip") = Curve In BoundingBox{-1, 79, -1, 41, 81, 1};

Field[1] = MathEval;
Field[1].F = "2 + 0.25 * Abs(y - 40)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.RecombineAll = 1;
