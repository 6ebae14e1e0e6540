#pragma once

#include <efflux/base/error.h>
#include <efflux/simulation/command_line.h>
#include <efflux/simulation/setup/settings.h>

namespace efflux {

/// Does, or only checks, every run that the input asks for. Collective.
ExitStatus conduct(const Settings& settings, const CommandLine& command);

}  // namespace efflux
