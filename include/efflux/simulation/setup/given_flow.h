#pragma once

#include <efflux/discretization/space.h>
#include <efflux/flow/flow.h>

namespace efflux {

/// Looks at the given velocities, at some times up to `end_time`, before any step is taken.
/// Warns where the mesh delivers another flow rate than the formula. Throws an InputError that
/// begins with `file` if one of several regions has an inlet but no outlet. Collective.
template <int dim>
void check_given_flow(const Space<dim>& space, const CoarseMesh& mesh, double end_time,
                      const std::string& file);

/// Throws an InputError that begins with `where` if a frozen flow passes through a wall, and warns
/// if it does not conserve mass. A scalar's accounts rely on both. Collective.
template <int dim>
void check_frozen_velocity(const Flow<dim>& flow, const std::string& where);

}  // namespace efflux
