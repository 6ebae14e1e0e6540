#pragma once

#include <efflux/discretization/space.h>
#include <efflux/output/ledger.h>
#include <efflux/schemes/state.h>

#include <filesystem>

namespace efflux {

/// Stores the state cell by cell, so that any number of ranks can read it. Collective.
template <int dim>
void write_checkpoint(const std::filesystem::path& path, const Space<dim>& space,
                      const State& state, Ledger ledger);

/// Fills the fields and the numbers that `state` has. Throws an InputError that says how the mesh
/// differs, or which field is missing. Collective.
template <int dim>
void read_checkpoint(const std::filesystem::path& path, const Space<dim>& space, State& state);

}  // namespace efflux
