#pragma once

#include <efflux/discretization/geometry/geometry.h>

namespace efflux {

/// deal.II's mapping for the geometry's positions. Collective.
template <int dim>
std::shared_ptr<const dealii::Mapping<dim, dim>> make_mapping(const Geometry<dim>& geometry);

}  // namespace efflux
