#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// One rank's cells as VTK wants them.
struct VtkCells {
  std::uint8_t type = 0;
  unsigned per_cell = 0;
  std::vector<std::int32_t> connectivity;
  /// For each point in turn, the nodes that count there, with their weights.
  std::vector<std::pair<unsigned, double>> terms;
  std::vector<std::size_t> ends;  ///< of each point's terms

  std::size_t size() const { return connectivity.size() / per_cell; }
};

template <int dim>
VtkCells vtk_cells(const Space<dim>& space);

/// With their normals outward.
template <int dim>
VtkCells vtk_faces(const Space<dim>& space, const std::vector<const BoundaryFace<dim>*>& faces);

/// The points of VTK's Lagrange cell: equidistant on the vertices, then the edges, the faces and
/// the inside.
template <int dim>
std::vector<Point<dim>> vtk_points(unsigned degree);

}  // namespace efflux
