#pragma once

#include <efflux/simulation/unsteady_errors/step_and_mesh_errors.h>

namespace efflux {

/// Prints the errors and what to refine, writes quantity_errors.csv, and adds them and the warnings
/// of all three runs to the summary.json in `folder`. For the root rank.
void report_step_and_mesh_errors(const std::vector<QuantityErrors>& quantities,
                                 const std::filesystem::path& folder);

}  // namespace efflux
