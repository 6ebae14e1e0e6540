#pragma once

#include <efflux/state/checkpoints/checkpoint.h>

namespace efflux {

// These are collective. They throw an InputError that names the checkpoint and says what differs.

/// Refines a forest of coarse cells until it has the checkpoint's cells.
template <int dim>
void restore_cells(Checkpoint& checkpoint, Forest<dim>& forest);

/// Fills the fields and the totals that `state` has declared. The space must have the checkpoint's
/// cells, with their nodes in the same places.
template <int dim>
void restore_state(Checkpoint& checkpoint, const Space<dim>& space, State& state);

[[noreturn]] void refuse_to_resume(const Checkpoint& checkpoint, const std::string& cause);

}  // namespace efflux
