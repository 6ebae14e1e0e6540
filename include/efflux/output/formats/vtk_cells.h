#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// One rank's cells or faces in VTK's layout, with the weights that interpolate a field from the
/// velocity's nodes to VTK's points.
struct VtkCells {
  std::uint8_t type = 0;
  unsigned per_cell = 0;
  std::vector<std::int32_t> connectivity;
  /// The (node, weight) pairs of each point in turn. A point's value is the sum of weight times the
  /// node's value.
  std::vector<std::pair<unsigned, double>> terms;
  std::vector<std::size_t> ends;  ///< where each point's terms end

  std::size_t size() const { return connectivity.size() / per_cell; }
};

/// Returns this rank's cells as VTK's Lagrange quadrilaterals or hexahedra, or as its quadratic
/// triangles or tetrahedra.
template <int dim>
VtkCells vtk_cells(const Space<dim>& space);

/// Returns boundary faces as VTK cells, oriented so that their normals point outward.
template <int dim>
VtkCells vtk_faces(const Space<dim>& space, const std::vector<const BoundaryFace<dim>*>& faces);

/// Returns the equidistant points of VTK's Lagrange cell in reference coordinates. They are in
/// VTK's order: the vertices, then the edges, the faces and the interior.
template <int dim>
std::vector<Point<dim>> vtk_points(unsigned degree);

}  // namespace efflux
