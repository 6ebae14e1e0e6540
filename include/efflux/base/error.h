// Public API.
#pragma once

#include <stdexcept>

namespace efflux {

/// The exit status of the program.
enum class ExitStatus { done = 0, bad_input = 2, failed = 3, stopped = 4 };

/// Reports a mistake in the user's input. By the time it reaches the user, the message names the
/// file, the key and the cause.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Reports that the computation, or the writing of its results, failed.
struct RunError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Reports that a linear solver or its set-up failed. The caller may retry with another solver or a
/// shorter time step.
struct SolveError : RunError {
  using RunError::RunError;
};

}  // namespace efflux
