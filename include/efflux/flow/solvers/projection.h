#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// The L2 projection onto the velocity space, with no boundary condition. Complete.
template <int dim>
Vector project(const Space<dim>& space, const VectorField<dim>& velocity, double time);

}  // namespace efflux
