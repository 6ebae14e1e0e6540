#pragma once

#include <efflux/flow/shared_operators.h>
#include <efflux/state/state.h>

// An interpolated velocity has another discrete divergence than it had on its own mesh. The next
// step would take out the difference at once, by a spike in the pressure that grows as the step
// shrinks. So each level's divergence travels with it, and is restored. It is not set to 0, since a
// pressure correction's levels have one that its increments account for. All calls are collective.

namespace efflux {

/// The field that carries the divergences. It must be declared on both meshes.
template <int dim>
Levels& declare_divergences(const LocalMesh<dim>& mesh, State& state);

/// On the old mesh: fills that field.
template <int dim>
void record_divergences(SharedOperators<dim>& operators, State& state);

/// On the new one: gives each level the boundary's values, adds the least velocity that restores
/// its divergence, and removes the field.
template <int dim>
void restore_divergences(SharedOperators<dim>& operators, State& state);

}  // namespace efflux
