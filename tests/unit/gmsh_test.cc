#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/mesh/gmsh/reader.h>

#include <gtest/gtest.h>

#include <limits>

#include "gmsh_test_checks.h"
#include "gmsh_test_files.h"

namespace efflux::gmsh_test {
namespace {

using Lines = std::vector<std::string>;

std::string refusal(const std::string& bytes) {
  try {
    parse_gmsh(bytes, "m.msh");
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// Each group's number, name and patches.
Lines groups_of(const CoarseMesh& mesh) {
  Lines lines;
  for (const auto& group : mesh.groups) {
    lines.push_back(std::to_string(group.number) + " " + group.name + ":");
    for (const unsigned patch : group.patches) {
      lines.back() += " " + std::to_string(patch);
    }
  }
  return lines;
}

void expect_channel(const CoarseMesh& mesh) {
  EXPECT_EQ(mesh.dimension, 2U);
  EXPECT_EQ(mesh.n_vertices, 6U);
  EXPECT_EQ(mesh.source, "m.msh");
  EXPECT_NEAR(measure(mesh), 2, 1e-13);
  EXPECT_EQ(groups_of(mesh), (Lines{"0 : 0", "1 inlet: 1", "7 side walls: 2"}));
  ASSERT_EQ(mesh.cells.size(), 2U);
  EXPECT_EQ(mesh.cells[0].patch, (std::array{1, -1, 2, 2, -1, -1}));
  EXPECT_EQ(mesh.cells[1].patch, (std::array{-1, 0, 2, 2, -1, -1}));
}

std::string one_quadrilateral(const std::vector<Coordinates>& corners) {
  return bytes_of(Sketch().add(quad4, corners));
}

TEST(Gmsh, ReadsEveryFormat) {
  for (const Format& format : all_formats()) {
    const CoarseMesh mesh = valid_mesh(bytes_of(channel(), format));
    expect_channel(mesh);
    EXPECT_EQ(mesh.notes, Lines{});
  }
}

TEST(Gmsh, ReadsWindowsText) {
  for (const bool v41 : {false, true}) {
    expect_channel(valid_mesh("\xEF\xBB\xBF" + replaced(bytes_of(channel(), {v41}), "\n", "\r\n")));
  }
  const CoarseMesh mesh = valid_mesh(replaced(bytes_of(channel()), "inlet", "entr\xE9 A"));
  EXPECT_EQ(mesh.groups[1].name, "entr\xC3\xA9 A");
}

TEST(Gmsh, SkipsUnknownSectionsAndUnusedNodes) {
  Sketch sketch = channel();
  sketch.points.push_back({9, 9, 9});
  const std::string comments = "$Comments\n$Nodes follow\n$EndComments\n";
  for (const Format& format : all_formats()) {
    expect_channel(valid_mesh(joined({comments, bytes_of(sketch, format), comments}, "")));
  }
}

TEST(Gmsh, KeepsCurvesAndTurnsLeftHandedCellsRound) {
  struct Case {
    Type type;
    std::size_t n_cells;
    double measure;
  };
  for (const auto& [type, n_cells, exact] : std::vector<Case>{{tri3, 6, 1.5},
                                                              {tri6, 6, 4.0 / 3},
                                                              {quad4, 2, 3},
                                                              {quad8, 2, 3},
                                                              {quad9, 2, 3},
                                                              {tet4, 8, 0.5},
                                                              {tet10, 8, 5.0 / 12},
                                                              {hex8, 2, 3},
                                                              {hex20, 2, 3},
                                                              {hex27, 2, 3}}) {
    for (const Format& format : all_formats()) {
      const CoarseMesh mesh = valid_mesh(bytes_of(bent_pair(type, type), format));
      EXPECT_EQ(mesh.cells.size(), n_cells) << type;
      EXPECT_NEAR(measure(mesh), exact, 1e-13) << type;
    }
  }
}

TEST(Gmsh, ChartReproducesAQuadraticMap) {
  for (const Type type : {quad8, quad9, hex20, hex27}) {
    const Coordinates point{0.3, 0.9, dimension_of(type) == 3 ? 0.2 : 0};
    const Coordinates found = valid_mesh(bytes_of(bent_pair(type, type))).chart(0, point);
    for (unsigned d = 0; d < 3; ++d) {
      EXPECT_NEAR(found[d], bent(point)[d], 1e-14) << type;
    }
  }
}

TEST(Gmsh, SplitsAMixedMeshSoThatItConforms) {
  const CoarseMesh mesh = valid_mesh(bytes_of(bent_pair(tri6, quad9)));
  EXPECT_EQ(mesh.n_vertices, 13U);
  EXPECT_NEAR(measure(mesh), 2.0 / 3 + 1.5, 1e-13);
  EXPECT_EQ(mesh.notes,
            Lines{"split 1 triangle and 1 quadrilateral into 7 quadrilaterals, with 91 "
                  "unknowns before any refinement; Mesh/Simplices = keep would have 29"});
}

TEST(Gmsh, SplitsTetrahedraWithTheirGroups) {
  Sketch sketch = bent_pair(tet4, tet4);
  sketch.add(tri3, {bent({0, 0, 0}), bent({1, 0, 0}), bent({0, -1, 0})}, {4});
  const CoarseMesh mesh = valid_mesh(bytes_of(sketch));
  EXPECT_EQ(mesh.n_vertices, 23U);
  EXPECT_EQ(mesh.notes, Lines{"split 2 tetrahedra into 8 hexahedra, with 356 unknowns before any "
                              "refinement; Mesh/Simplices = keep would have 47"});
  EXPECT_EQ(groups_of(mesh), (Lines{"0 : 0", "4 : 1"}));
  std::vector<double> heights;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (unsigned face = 0; face < 6; ++face) {
      Coordinates centre{0.5, 0.5, 0.5};
      centre[face / 2] = face % 2;
      if (mesh.cells[cell].patch[face] == 1) {
        heights.push_back(mesh.chart(cell, centre)[2]);
      }
    }
  }
  EXPECT_EQ(heights, std::vector<double>(3, 0));
}

TEST(Gmsh, OverlappingGroupsGivePatchesAndRepeatedCellsCountOnce) {
  Sketch sketch = channel();
  sketch.elements[0].groups = {1, 9};
  sketch.elements[1].groups = {7, -9};
  sketch.elements[3].groups = {1, 2, 3};
  for (const Format& format : all_formats()) {
    const CoarseMesh mesh = valid_mesh(bytes_of(sketch, format));
    EXPECT_EQ(groups_of(mesh), (Lines{"0 : 0", "1 inlet: 1", "7 side walls: 2 3", "9 : 1 3"}));
    ASSERT_EQ(mesh.cells.size(), 2U);
    EXPECT_EQ(mesh.cells[0].patch, (std::array{1, -1, 3, 2, -1, -1}));
  }
}

TEST(Gmsh, NotesInteriorAndEmptyGroups) {
  Sketch sketch = channel().add(line2, {{1, 0, 0}, {1, 1, 0}}, {3});
  sketch.names.push_back({1, 4, "lost"});
  const CoarseMesh mesh = valid_mesh(bytes_of(sketch));
  expect_channel(mesh);
  EXPECT_EQ(mesh.notes, (Lines{"ignored 1 interior edge of physical group 3",
                               "physical group " + in_quotes("lost") +
                                   " is empty (format 2.2 loses the groups if Mesh.SaveAll = 1)"}));
}

TEST(Gmsh, TakesThinCellsInAnyPlaneOfConstantZ) {
  const CoarseMesh mesh =
      valid_mesh(one_quadrilateral({{0, 0, 5}, {1, 0, 5}, {1, 1e-9, 5}, {0, 1e-9, 5}}));
  EXPECT_EQ(mesh.chart(0, {1, 1, 0}), (Coordinates{1, 1e-9, 0}));
}

TEST(Gmsh, ReadsTheFormatsThat22Extends) {
  const std::string square =
      "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
      "$Elements\n2\n1 1 3 7 7 0 1 2\n2 3 3 1 1 0 1 2 3 4\n$EndElements\n";
  for (const auto& [version, name] :
       {std::pair{"2.000000", "7 \"a b\""}, {"2", "1 7 \"a b\""}, {"2.1", "1 7 \"a b\""}}) {
    const CoarseMesh mesh =
        valid_mesh(std::string("$MeshFormat\n") + version + " 0 8\n$EndMeshFormat\n" +
                   "$PhysicalNames\n1\n" + name + "\n$EndPhysicalNames\n" + square);
    EXPECT_EQ(groups_of(mesh), (Lines{"0 : 0", "7 a b: 1"})) << version;
  }
}

TEST(GmshRefusal, FileCutOffAnywhere) {
  for (const Format& format : all_formats()) {
    const std::string bytes = bytes_of(channel(), format);
    for (std::size_t size = 1; size + 1 < bytes.size(); ++size) {
      const std::string message = refusal(bytes.substr(0, size));
      ASSERT_NE(message.find("the file is cut off"), std::string::npos) << size << ": " << message;
    }
  }
}

TEST(GmshRefusal, NotAMesh) {
  EXPECT_EQ(refusal(" \n"), "m.msh: the file is empty");
  EXPECT_EQ(refusal("\nPoint(1) = {0, 0, 0};\n"),
            "m.msh:2: this is not a Gmsh mesh: expected $MeshFormat, found " +
                in_quotes("Point(1)") + "; if it is a script, mesh it with gmsh -2 or gmsh -3");
  EXPECT_EQ(refusal(bytes_of(Sketch().add(line2, {{0, 0, 0}, {1, 0, 0}}))),
            "m.msh: the mesh has no cells; Gmsh saves only physical groups, so add a Physical "
            "Surface (2D) or Physical Volume (3D), and mesh with gmsh -2 or gmsh -3");
}

TEST(GmshRefusal, NamesTheOptionThatMendsIt) {
  const std::string version = ", not 2.2 or 4.1; set Mesh.MshFileVersion = 4.1 in Gmsh";
  EXPECT_EQ(refusal("$MeshFormat\n4 0 8\n"), "m.msh:2: the format is 4" + version);
  EXPECT_EQ(refusal("$NOD\n0\n"), "m.msh:1: the format is 1" + version);

  const auto with_type = [](Type type) { return refusal(bytes_of(Sketch().add(type, {}))); };
  for (const Type type : {tri9, quad12, tet16, hex32}) {
    EXPECT_EQ(with_type(type),
              "m.msh:9: the mesh has incomplete elements of order 3 or more; set "
              "Mesh.SecondOrderIncomplete = 0 in Gmsh");
  }

  const std::string partitioned =
      ": the mesh is partitioned, which Efflux does itself; set "
      "Mesh.NbPartitions = 1 in Gmsh and leave out -part";
  EXPECT_EQ(refusal(replaced(bytes_of(channel()), "\n1 1 2 1 1 ", "\n1 1 4 1 1 1 2 ")),
            "m.msh:21" + partitioned);
  EXPECT_EQ(refusal(replaced(bytes_of(channel(), {true}), "$Nodes", "$PartitionedEntities")),
            "m.msh:20" + partitioned);
}

TEST(GmshRefusal, BadNumbers) {
  const std::string bytes = bytes_of(channel());
  EXPECT_EQ(refusal(replaced(bytes, "$Nodes\n6", "$Nodes\n999999999999")),
            "m.msh:11: the file is cut off or damaged: it has no room for 999999999999 nodes");
  EXPECT_EQ(refusal(replaced(bytes, "\n2 0 1 0", "\n2 0 1,5 0")),
            "m.msh:13: expected a number, found " + in_quotes("1,5"));
  EXPECT_EQ(refusal(replaced(bytes, "\n2 0 1 0", "\n1 0 1 0")),
            "m.msh:13: node 1 is given twice, at different points");
  EXPECT_EQ(refusal(replaced(bytes, "\n2 0 1 0", "\n8 0 1 0")),
            "m.msh:21: element 1 uses node 2, which is missing from $Nodes");
  EXPECT_EQ(refusal(replaced(bytes, "\n2 0 1 0", "\n2 0 nan 0")),
            "m.msh:13: node 2 has a coordinate that is not finite");
  const Sketch infinite{{{std::numeric_limits<double>::infinity(), 0, 0}}, {}, {}};
  EXPECT_EQ(refusal(bytes_of(infinite, {false, Encoding::binary})),
            "m.msh: byte 53: node 1 has a coordinate that is not finite");
}

TEST(GmshRefusal, BadCells) {
  EXPECT_EQ(refusal(one_quadrilateral({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}})),
            "m.msh:13: element 1 is tangled: its Jacobian changes sign");
  EXPECT_EQ(refusal(one_quadrilateral({{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {1, 1, 0}})),
            "m.msh:13: element 1 is degenerate: its Jacobian vanishes");
  EXPECT_EQ(refusal(one_quadrilateral({{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {1, 1, 0}})),
            "m.msh:12: element 1 is degenerate: it uses a node twice");
  EXPECT_EQ(refusal(one_quadrilateral({{0, 0, 0}, {1, 0, 0}, {1, 1, 2}, {0, 1, 2}})),
            "m.msh:13: a 2D mesh must lie in a plane z = const, but element 1 leaves z = 0 by 2; a "
            "3D mesh needs a Physical Volume and gmsh -3");

  std::vector<Coordinates> nodes = reference_nodes(quad9);
  nodes[8] = {0.9, 0.5, 0};  // leaves the Jacobian at the corners as it is
  EXPECT_EQ(refusal(bytes_of(Sketch().add(quad9, nodes))),
            "m.msh:18: element 1 is tangled: its Jacobian changes sign; refine there or set "
            "Mesh.HighOrderOptimize = 2 in Gmsh");
}

TEST(GmshRefusal, CellsThatDoNotFit) {
  const auto fan = [](const std::vector<double>& tips) {
    Sketch sketch;
    for (const double y : tips) {
      sketch.add(tri3, {{0, 0, 0}, {1, 0, 0}, {0, y, 0}});
    }
    return refusal(bytes_of(sketch));
  };
  const std::string folded_over =
      "element 2 and element 1 overlap: one is inverted and folded over the other";
  EXPECT_EQ(fan({1, 2}), "m.msh:14: " + folded_over);
  EXPECT_EQ(fan({1, -1, 2}),
            "m.msh:16: an edge is shared by three cells: element 1, element 2 and element 3");

  Sketch nested;
  for (const double height : {1, 2}) {
    nested.add_mapped(hex8, [&](const Coordinates& p) {
      return Coordinates{p[0], p[1], height * p[2]};
    });
  }
  EXPECT_EQ(refusal(bytes_of(nested)), "m.msh:22: " + folded_over);
  EXPECT_EQ(refusal(bytes_of(bent_pair(tri6, tri3))),
            "m.msh:17: element 2 and element 1 curve a shared edge differently");
}

TEST(GmshRefusal, CubicEdgeThatMeetsItsNeighbourOnlyInTheMiddle) {
  const auto with_wave = [](double height, Type lower) {
    const double third = 1.0 / 3;
    Sketch sketch;
    // clang-format off
    sketch.add(tri10, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {third, height, 0}, {2 * third, -height, 0},
                       {2 * third, third, 0}, {third, 2 * third, 0},
                       {0, 2 * third, 0}, {0, third, 0}, {third, third, 0}});
    // clang-format on
    sketch.add_mapped(lower, [](const Coordinates& p) { return Coordinates{p[0], -p[1], 0}; });
    return refusal(bytes_of(sketch));
  };
  for (const Type lower : {tri3, quad9}) {
    EXPECT_EQ(with_wave(0, lower), "accepted");
    EXPECT_NE(with_wave(0.01, lower).find("curve a shared edge differently"), std::string::npos);
  }
}

}  // namespace
}  // namespace efflux::gmsh_test
