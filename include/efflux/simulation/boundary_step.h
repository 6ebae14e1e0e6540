#pragma once

#include <efflux/discretization/mesh_motion.h>
#include <efflux/flow/flow.h>

#include <functional>

namespace efflux {

/// Takes one time step of a flow whose boundaries move. With a free surface it takes it in as many
/// parts as the mesh needs, and only the whole step counts.
///
/// `advance(step, time)` takes a part, and `refresh` follows a return to an earlier state. Throws
/// MeshFailure or SolveError, and the state is then as it was. Collective.
template <int dim>
void step_with_boundaries(Flow<dim>& flow, MeshMotion<dim>& motion, double step, double time,
                          const std::function<void(double, double)>& advance,
                          const std::function<void()>& refresh);

}  // namespace efflux
