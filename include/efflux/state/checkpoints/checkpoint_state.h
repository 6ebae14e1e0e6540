#pragma once

#include <efflux/discretization/space.h>
#include <efflux/state/checkpoints/checkpoint_file.h>
#include <efflux/state/state.h>

#include <filesystem>

namespace efflux {

/// A checkpoint need not have the fields whose names begin so.
inline const std::string optional_field_prefix = "output/";

/// A vector in a cell's record.
struct StoredVector {
  std::string line;  ///< as in "velocity 0 velocity 2": a name, a level, a basis, and components
  std::string name;
  unsigned level;
  Basis basis;
  unsigned components;
};

/// The vectors that follow the positions.
std::vector<StoredVector> stored_layout(const CheckpointReader& reader, unsigned dim);

/// Stores the state cell by cell, so that any number of ranks can read it. Collective.
template <int dim>
void write_checkpoint(const std::filesystem::path& path, const Space<dim>& space,
                      const State& state, Ledger ledger);

/// Fills the fields and the numbers that `state` has. Throws an InputError that says how the mesh
/// differs, or which field is missing. Collective.
template <int dim>
void read_checkpoint(const std::filesystem::path& path, const Space<dim>& space, State& state);

}  // namespace efflux
