#pragma once

#include <efflux/base/stopwatch.h>

#include <array>
#include <map>

namespace efflux {

/// The parts of the time loop that are timed.
enum class Task {
  divergence,
  divergence_projection,
  initial_guess,
  mesh_motion,
  output,
  preconditioner_setup,
  pressure,
  pressure_increment,
  pressure_preconditioner,
  right_side,
  scalars,
  single_precision,
  splitting_check,
  velocity_operator,
  velocity_preconditioner
};

/// As summary.json spells it.
inline const char* name_of(Task task) {
  constexpr std::array names{"divergence",
                             "divergence_projection",
                             "initial_guess",
                             "mesh_motion",
                             "output",
                             "preconditioner_setup",
                             "pressure",
                             "pressure_increment",
                             "pressure_preconditioner",
                             "right_side",
                             "scalars",
                             "single_precision",
                             "splitting_check",
                             "velocity_operator",
                             "velocity_preconditioner"};
  return names[static_cast<std::size_t>(task)];
}

/// The seconds spent in each task.
using Profile = std::map<Task, double>;

}  // namespace efflux
