// Public API.
#pragma once

#include <stdexcept>

namespace efflux {

enum class ExitStatus { done = 0, bad_input = 2, failed = 3, stopped = 4 };

/// A mistake in what the user gave. The message names the file, the key and the cause.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The computation or a write failed.
struct RunError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A linear solve did not converge. A shorter step may mend it.
struct SolveError : RunError {
  using RunError::RunError;
};

}  // namespace efflux
