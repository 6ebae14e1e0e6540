// Public API.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace efflux {

/// z is 0 in 2D.
using Coordinates = std::array<double, 3>;

/// A named or numbered part of the boundary: a Gmsh physical group.
struct BoundaryGroup {
  unsigned number = 0;
  std::string name;  ///< may be empty
  /// Groups may overlap. A patch is all the faces that lie in the same set of groups.
  std::vector<unsigned> patches;
};

/// The cells before refinement, which every rank holds.
struct CoarseMesh {
  static constexpr int interior = -1;

  /// Right-handed, in deal.II's order: vertices count x fastest, and face 2d + s is the one
  /// where unit coordinate d equals s. 2D uses the first four of each.
  struct Cell {
    std::array<unsigned, 8> vertices{};
    std::array<int, 6> patch{interior, interior, interior, interior, interior, interior};
  };

  unsigned dimension = 2;
  unsigned n_vertices = 0;  ///< each one belongs to a cell
  unsigned n_patches = 0;   ///< each one has a face and lies in a group
  std::vector<Cell> cells;
  std::vector<BoundaryGroup> groups;

  /// The geometry: where a point of the unit cell lies. Refined cells follow it.
  std::function<Coordinates(std::size_t cell, const Coordinates& unit_point)> chart;

  std::string source;              ///< the file or the shape, for messages
  std::vector<std::string> notes;  ///< what the user should know, such as "split 8 triangles"

  /// Triangles or tetrahedra instead, with deal.II's unit cell and order of vertices and faces.
  bool is_simplicial = false;
};

}  // namespace efflux
