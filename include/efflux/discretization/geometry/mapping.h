#pragma once

#include <efflux/discretization/nodes/local_mesh.h>

namespace efflux {

/// deal.II's mapping for the mesh's positions. Collective.
template <int dim>
std::shared_ptr<const dealii::Mapping<dim, dim>> make_mapping(const LocalMesh<dim>& mesh);

}  // namespace efflux
