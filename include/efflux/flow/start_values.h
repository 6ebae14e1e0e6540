#pragma once

#include <efflux/flow/flow.h>
#include <efflux/flow/shared_operators.h>

namespace efflux {

/// Complete, with a mean pressure of 0 in closed regions. Finding them imposes the outlets' P.
struct StartValues {
  Vector velocity;
  Vector pressure;
};

/// The exact solution's L2 projections, on the mesh of that time. Collective.
template <int dim>
StartValues exact_values(SharedOperators<dim>& operators, double time);

/// At time 0, from the initial data or the exact solution. Collective.
template <int dim>
StartValues start_values(SharedOperators<dim>& operators, const Flow<dim>& flow);

}  // namespace efflux
