// A steel tube with five annular aluminium fins: water inside, air outside.
// Lengths are in mm. x is the radius and y runs along the axis.
// To remake the mesh:  gmsh -2 finned-tube.geo
SetFactory("OpenCASCADE");

inner = 10; outer = 12.5; tip = 28;
fins = 5; pitch = 8; thickness = 1;
length = fins * pitch;

Rectangle(1) = {inner, 0, 0, outer - inner, length};
For i In {1 : fins}
  Rectangle(1 + i) = {outer, (i - 0.5) * pitch - thickness / 2, 0, tip - outer, thickness};
EndFor
// Fragments make the fins share nodes with the tube.
BooleanFragments{ Surface{:}; Delete; }{}

e = 1e-3;
Physical Surface("tube") = Surface In BoundingBox{inner - e, -e, -e, outer + e, length + e, e};
Physical Surface("fins") = Surface In BoundingBox{outer - e, -e, -e, tip + e, length + e, e};

water() = Curve In BoundingBox{inner - e, -e, -e, inner + e, length + e, e};
air() = Abs(CombinedBoundary{ Surface{:}; });
air() -= water();
// The two cut ends of the tube are in no group.
air() -= Curve In BoundingBox{inner - e, -e, -e, outer + e, e, e};
air() -= Curve In BoundingBox{inner - e, length - e, -e, outer + e, length + e, e};
Physical Curve("water") = water();
Physical Curve("air") = air();

Mesh.MeshSizeMax = 1.05;
Mesh.ElementOrder = 2;
Mesh.MshFileVersion = 4.1;
