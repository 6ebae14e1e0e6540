#pragma once

#include <efflux/discretization/nodes.h>
#include <efflux/discretization/shape_functions.h>
#include <efflux/problem/boundaries.h>

#include <cstdint>

namespace efflux {

/// Names a cell on any number of ranks: its coarse cell, and the children that lead to it, as
/// digits in base 2^dim after a leading 1.
using CellKey = std::array<std::uint64_t, 2>;

/// One rank's cells, with the nodes of the Taylor-Hood pair on them.
template <int dim>
struct LocalMesh {
  struct BoundarySide {
    unsigned cell;
    unsigned side;
    unsigned patch;
  };

  std::vector<CellKey> keys;
  std::vector<BoundarySide> boundary;
  Nodes velocity_nodes;
  Nodes pressure_nodes;
  Vector positions;  ///< of the velocity nodes: the geometry is Q2
  /// The positions less their interpolant in the pressure space. Empty unless `is_curved`.
  Vector beyond_q1;
  bool is_curved = false;  ///< on any rank

  unsigned n_cells() const { return keys.size(); }
  Point<dim> position(unsigned node) const { return Point<dim>(vector_at<dim>(positions, node)); }
  Point<dim> centre(unsigned cell) const {
    return position(velocity_nodes.of_cell(cell)[n_points<dim> / 2]);
  }
  Point<dim> corner(unsigned cell, unsigned vertex) const {
    return position(velocity_nodes.of_cell(cell)[corner_node(vertex)]);
  }

  /// The shortest and the longest edge of a cell.
  std::pair<double, double> edge_range(unsigned cell) const {
    std::pair<double, double> range{HUGE_VAL, 0};
    for (unsigned vertex = 0; vertex < (1U << dim); ++vertex) {
      for (unsigned d = 0; d < dim; ++d) {
        const double edge = corner(cell, vertex).distance(corner(cell, vertex ^ (1U << d)));
        range = {std::min(range.first, edge), std::max(range.second, edge)};
      }
    }
    return range;
  }
};

template <int dim>
struct Refinement {
  unsigned global = 0;
  unsigned local = 0;
  std::vector<unsigned> near_patches{};
  ScalarField<dim> where_positive{};
  /// Gets a forecast of the number of cells before they are made, and may throw.
  std::function<void(double n_cells, bool is_local)> check_size = [](double, bool) {};
};

/// Refines the mesh as a p4est forest, shares it out, and numbers the nodes.
template <int dim>
LocalMesh<dim> distribute(const CoarseMesh& mesh, const std::vector<PeriodicPair>& periodic,
                          const Refinement<dim>& refinement);

}  // namespace efflux
