#pragma once

#include <efflux/discretization/geometry/boundary_face.h>
#include <efflux/discretization/geometry/cell_batches.h>
#include <efflux/discretization/nodes/local_mesh.h>

#include <memory>

namespace dealii {
template <int dim, int spacedim>
class Mapping;
}

namespace efflux {

/// The one home of the mesh's shape: where the nodes are, and all that follows from that at the
/// Gauss points of the cells and of the boundary. The map of each cell has the velocity's degree.
///
/// It changes in place, so references to its batches and faces stay valid when the mesh moves.
template <int dim>
class Geometry {
 public:
  /// With no displacement. Collective; throws as `move` does.
  Geometry(const LocalMesh<dim>& of_mesh, bool turns_about_x);

  /// Puts the nodes at their undisplaced positions plus this complete vector. Collective. If a cell
  /// is then inverted, it throws an InputError that begins with `cause`.
  void move(const Vector& displacement, const std::string& cause);

  const LocalMesh<dim>& mesh;
  /// Integrals are then over the whole body of revolution, and y is the radius.
  const bool is_axisymmetric;
  Vector positions;  ///< of the velocity nodes
  Vector pressure_positions;
  /// Before any boundary has moved. Empty unless one does.
  Vector initial_positions;
  /// The positions less their interpolant in the pressure space. Empty unless `is_curved`.
  Vector beyond_pressure;
  bool is_curved = false;  ///< on any rank
  CellBatches<dim> batches{mesh, is_axisymmetric};
  std::vector<BoundaryFace<dim>> faces;

  Point<dim> position(unsigned node) const { return Point<dim>(vector_at<dim>(positions, node)); }
  const Point<dim>& centre(unsigned cell) const { return centres_[cell]; }
  Point<dim> corner(unsigned cell, unsigned vertex) const {
    return position(mesh.velocity_nodes_of(cell)[mesh.reference.velocity.at_vertex[vertex]]);
  }
  /// The shortest and the longest edge of a cell.
  std::pair<double, double> edge_range(unsigned cell) const;

  /// Takes a vector's values from the velocity's nodes to the pressure's. Collective.
  Vector at_pressure_nodes(const Vector& x) const;

  /// The same geometry for deal.II's tools, until the next move. The first call is collective.
  const dealii::Mapping<dim, dim>& mapping() const;

 private:
  void measure_curvature(const Vector& bulge);

  std::vector<Point<dim>> centres_;
  mutable std::shared_ptr<const dealii::Mapping<dim, dim>> mapping_;
};

}  // namespace efflux
