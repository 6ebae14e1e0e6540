#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// Looks at the given velocities, at some times up to `end_time`, before any step is taken.
/// Warns where the mesh delivers another flow rate than the formula. Throws an InputError that
/// begins with `file` if one of several regions has an inlet but no outlet. Collective.
template <int dim>
void check_given_flow(const Space<dim>& space, const CoarseMesh& mesh, double end_time,
                      const std::string& file);

}  // namespace efflux
