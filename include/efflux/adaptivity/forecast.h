#pragma once

#include <efflux/discretization/nodes/local_mesh.h>

#include <set>

namespace efflux {

/// The cells of all ranks that were halved to give these, from a level on. Collective.
template <int dim>
std::set<CellKey> halved_cells(const std::vector<CellKey>& keys, unsigned first_level);

/// Whether the mesh would have at most so many unknowns after the marks. Their neighbours may have
/// to be halved too, so near the limit this tries them on a copy of the forest. Collective.
template <int dim>
bool stays_within(double max_unknowns, const LocalMesh<dim>& mesh, const Marks& marks);

template <int dim>
double n_unknowns(const LocalMesh<dim>& mesh) {
  return dim * mesh.nodes(Basis::velocity).n_global + mesh.nodes(Basis::pressure).n_global;
}

}  // namespace efflux
