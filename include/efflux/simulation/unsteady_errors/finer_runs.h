#pragma once

#include <efflux/simulation/study.h>

namespace efflux {

/// Does, or only checks, what --estimate-errors asks for: the run as given, one with a finer step,
/// and one with a higher degree or a finer mesh. Then it reports the errors of the first one's
/// quantities. Collective.
ExitStatus conduct_with_finer_runs(const Settings& settings, const CommandLine& command);

}  // namespace efflux
