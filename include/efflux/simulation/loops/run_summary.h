#pragma once

#include <efflux/simulation/loops/loop.h>

namespace efflux {

/// Lets the observers finish, and writes summary.json. Collective.
template <int dim>
void write_summary(Simulation<dim>& simulation, const Loop<dim>& loop, const std::string& status);

}  // namespace efflux
