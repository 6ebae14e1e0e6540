#pragma once

#include <efflux/mesh/coarse_mesh.h>

namespace efflux {

/// The topology of a reference cell: the unit square, cube, triangle or tetrahedron. Its vertices
/// and its sides (faces) are numbered as in deal.II.
struct CellKind {
  unsigned dimension;
  bool is_simplex;

  unsigned n_vertices() const { return is_simplex ? dimension + 1 : 1U << dimension; }
  unsigned n_sides() const { return is_simplex ? dimension + 1 : 2 * dimension; }
  /// Returns how many cells of this volume fill the unit square or cube.
  unsigned per_cube() const { return is_simplex ? (dimension == 3 ? 6 : dimension) : 1; }

  Coordinates vertex(unsigned v) const {
    Coordinates x{};
    for (unsigned d = 0; d < dimension; ++d) {
      x[d] = (is_simplex ? v == d + 1 : (v >> d & 1U) != 0) ? 1 : 0;
    }
    return x;
  }

  /// Returns the vertex opposite a side. The cell must be a simplex.
  unsigned opposite(unsigned side) const { return dimension == 2 ? (side + 2) % 3 : 3 - side; }

  /// Evaluates at x the affine function that is 0 on a side and 1 at the vertices off that side.
  double depth(const Coordinates& x, unsigned side) const {
    if (!is_simplex) {
      return side % 2 == 0 ? x[side / 2] : 1 - x[side / 2];
    }
    return opposite(side) == 0 ? 1 - x[0] - x[1] - x[2] : x[opposite(side) - 1];
  }

  bool is_on_side(unsigned v, unsigned side) const { return depth(vertex(v), side) == 0; }
};

inline CellKind kind_of(const CoarseMesh& mesh) {
  return {mesh.dimension, mesh.is_simplicial};
}

/// Returns a key that identifies a side from both of its cells: its vertices in ascending order,
/// padded with the largest unsigned.
std::array<unsigned, 4> side_key(const CoarseMesh& mesh, std::size_t cell, unsigned side);

/// Returns the pairs of cells that share an interior side. A thin wall does not count as one.
std::vector<std::array<unsigned, 2>> neighbours(const CoarseMesh& mesh);

}  // namespace efflux
