#pragma once

#include <efflux/problem/boundaries.h>
#include <efflux/problem/scalar.h>
#include <efflux/simulation/setup/settings.h>

namespace efflux {

/// The input's forces that may depend on the fluid's state.
struct LocalForces {
  /// Throws InputError.
  static LocalForces read(const ProblemSettings& settings, unsigned dimension);

  std::vector<LocalFormula> body_force{};  ///< empty unless it reads a scalar
  LocalFormula round_axis{};               ///< its third component, with swirl
  LocalFormula resistance{};
};

/// The swirl, if the problem has one, and then the user's scalars. Throws InputError.
template <int dim>
std::vector<Scalar> read_scalars(const Settings& settings, const Problem<dim>& problem,
                                 const Boundaries<dim>& boundaries, const LocalForces& forces);

}  // namespace efflux
