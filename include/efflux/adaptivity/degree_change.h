#pragma once

#include <efflux/discretization/nodes/local_mesh.h>

namespace efflux {

/// Interpolates fields from one degree to another on the same forest.
template <int dim>
class DegreeChange {
 public:
  DegreeChange(const LocalMesh<dim>& from, const LocalMesh<dim>& to);

  /// From a complete vector to a complete one. Collective.
  Vector operator()(Basis basis, unsigned components, const Vector& x) const;

  /// The number that a cell of the first mesh has in the second.
  unsigned cell_for(unsigned cell) const { return cells_[cell]; }

 private:
  const LocalMesh<dim>& from_;
  const LocalMesh<dim>& to_;
  std::vector<unsigned> cells_;
  std::array<std::vector<Shapes<dim>>, 2> at_new_nodes_;  ///< for each Basis
};

}  // namespace efflux
