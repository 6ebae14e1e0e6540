#pragma once

#include <efflux/simulation/setup/carried_fields.h>
#include <efflux/simulation/setup/settings.h>

namespace efflux {

/// For a problem with an exact solution: derives the body force if the input asks for that, and
/// warns if the solution does not solve the equations. Throws InputError.
template <int dim>
void fit_force_to_exact_solution(const Settings& settings, Problem<dim>& problem,
                                 LocalForces& forces);

}  // namespace efflux
