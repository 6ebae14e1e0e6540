#pragma once

#include <efflux/flow/momentum_equation.h>

namespace efflux {

/// A set of fields with their equations. The flow is one, and anything that it carries is another.
///
/// Its constructor declares its fields and totals in the state, and computes nothing. Checkpoints
/// and changes of the mesh then carry them with no code of its own. All calls are collective.
template <int dim>
class Physics {
 public:
  virtual ~Physics() = default;

  /// Fills its fields at time 0.
  virtual void start() = 0;
  /// After something else has filled them: a checkpoint, the last mesh, or an earlier state.
  virtual void refresh() {}
  /// One step, to `time`. It may throw SolveError.
  virtual void advance(double step, double time) = 0;

  /// The forces with which it acts on the fluid. They may read its fields by name.
  virtual Terms<dim> momentum_terms() { return {}; }
};

/// What a physics that the flow carries is built from. It advances after each step of the flow,
/// which then has its new velocity, while the state still has the old time and spacings.
template <int dim>
struct PhysicsContext : PartContext<dim> {
  const Flow<dim>& flow;
  State& state;
};

}  // namespace efflux
