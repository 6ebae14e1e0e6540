// Public API.
#pragma once

#include <efflux/simulation/registry.h>

namespace efflux {

/// The whole program: starts MPI, obeys the command line, and returns the exit status.
int run(int argc, char** argv, const Registry& registry = Registry());

}  // namespace efflux
