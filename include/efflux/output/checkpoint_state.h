#pragma once

#include <efflux/discretization/space.h>
#include <efflux/output/memory.h>
#include <efflux/schemes/state.h>

#include <filesystem>

namespace efflux {

/// Stores the state cell by cell, so that any number of ranks can read it. Collective.
template <int dim>
void write_checkpoint(const std::filesystem::path& path, const Space<dim>& space,
                      const State& state, Memory memory);

/// Throws an InputError that says how the mesh differs, if it does. Collective.
template <int dim>
State read_checkpoint(const std::filesystem::path& path, const Space<dim>& space);

}  // namespace efflux
