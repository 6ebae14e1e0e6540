#pragma once

#include <efflux/base/error.h>
#include <efflux/output/formats/stored_summary.h>
#include <efflux/simulation/command_line.h>
#include <efflux/simulation/setup/settings.h>

namespace efflux {

/// Does, or only checks, the one run or the convergence study that the input asks for. It calls
/// `before_writing` once the input has been found good. Collective.
ExitStatus conduct(const Settings& settings, const CommandLine& command,
                   const std::function<void()>& before_writing = {});

/// Sets up the problem on its coarse mesh alone, and returns the kind of its cells. Throws
/// InputError if the problem is bad or too large. Collective.
CellKind check_problem(const Settings& settings);

/// For an input with several runs, which all read Problem/Start from. Collective.
void refuse_start_from_own_directory(const Settings& settings);

/// For two runs whose difference is to be extrapolated. A split step errs otherwise than a coupled
/// one, and the safeguard may have taken over in one run alone.
void warn_if_methods_differ(const StoredSummary& coarser, const StoredSummary& finer);

}  // namespace efflux
