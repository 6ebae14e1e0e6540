#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// How fast a unit pressure gradient drives the fluid: the m in mass m - viscosity Laplace m = 1,
/// with m = 0 where the velocity is given. Returns the mean over each cell, roughly, for each
/// batch. Collective.
template <int dim>
std::vector<Simd> wall_mobility(const Space<dim>& space, double mass, double viscosity);

}  // namespace efflux
