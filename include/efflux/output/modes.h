#pragma once

#include <efflux/steady/stability.h>

#include <filesystem>

namespace efflux {

/// Writes eigenvalues.csv, and the modes as frames of modes/mode.pvd whose times count them from 1.
/// Collective.
template <int dim>
void write_modes(const std::vector<Mode>& modes, const Space<dim>& space,
                 const Problem<dim>& problem, const std::filesystem::path& folder);

}  // namespace efflux
