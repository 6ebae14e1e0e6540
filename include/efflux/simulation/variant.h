#pragma once

#include <efflux/output/formats/stored_summary.h>
#include <efflux/simulation/study.h>

// A variant is a whole run of the user's input with some keys overridden, in a directory of its
// own. That directory is all that it needs to resume. Both functions are collective.
namespace efflux {

/// The input of `command`, which gave `settings`, with more overrides. Throws InputError.
std::unique_ptr<Settings> read_variant(const Settings& settings, const CommandLine& command,
                                       const std::vector<std::string>& overrides);

/// Runs a variant, and returns its results unless it was asked to stop. With --resume, a run of the
/// same input in its directory is kept if it has ended, and goes on if it has a checkpoint. The log
/// introduces it by `heading` and `name`. `before_writing` is as for `conduct`.
std::optional<StoredSummary> conduct_variant(const Settings& variant, CommandLine command,
                                             const std::string& heading, const std::string& name,
                                             const std::function<void()>& before_writing = {});

}  // namespace efflux
