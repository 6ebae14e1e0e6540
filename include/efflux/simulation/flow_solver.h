#pragma once

#include <efflux/schemes/integrators/integrator.h>
#include <efflux/simulation/setup/setup.h>

namespace efflux {

/// A flow, with the integrator, the terms and the boundary models that the input chooses for it.
/// Building one computes nothing. Collective.
template <int dim>
class FlowSolver {
 public:
  FlowSolver(const Setup<dim>& setup, SharedOperators<dim>& operators);

  /// One step, to `time`. After a SolveError the state is as it was.
  void advance(double step, double time);

  /// The first step. With the splitting safeguard on, BDF2 takes it in three parts, so that neither
  /// the first one's BDF1 nor the initial velocity is in the derivative at its end.
  void start_in_parts(double step);

  /// Calls the formulas of the boundaries and the body force, and changes nothing.
  void evaluate_data(double time) const;

  Profile profile;
  Flow<dim> flow;
  VelocityStep<dim> velocity_step;
  const std::unique_ptr<Integrator<dim>> integrator;

 private:
  const Setup<dim>& setup_;
};

}  // namespace efflux
