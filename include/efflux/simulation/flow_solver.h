#pragma once

#include <efflux/flow/physics.h>
#include <efflux/schemes/integrators/integrator.h>
#include <efflux/simulation/setup/setup.h>
#include <efflux/transport/transport.h>

namespace efflux {

/// The flow as a Physics, with the integrator, the terms and the boundary models that the input
/// chooses for it. It leads: any other physics takes each of its steps after it.
template <int dim>
class FlowSolver : public Physics<dim> {
 public:
  FlowSolver(const Setup<dim>& setup, SharedOperators<dim>& operators, State& state,
             Profile& profile);

  void start() override;
  void refresh() override;
  /// After a SolveError the state is as it was.
  void advance(double step, double time) override;

  /// The first step. With the splitting safeguard on, BDF2 takes it in three parts, so that neither
  /// the first one's BDF1 nor the initial velocity is in the derivative at its end.
  void start_in_parts(double step);

  /// After a checkpoint has filled the state: its safeguards stay, unless the input sets others.
  void apply_given_safeguards();

  /// Shows the flow to the boundary models, as `advance` does before its step to `time`.
  void update_boundary_models(double time) const;

  /// Calls the formulas of the boundaries and the body force, and changes nothing.
  void evaluate_data(double time) const;

  Flow<dim> flow;
  Transport<dim> transport;
  const std::vector<std::unique_ptr<Physics<dim>>> carried;
  VelocityStep<dim> velocity_step;
  const std::unique_ptr<Integrator<dim>> integrator;

 private:
  double given_splitting_tolerance() const {
    return integrator->has_splitting_guard() ? setup_.settings.scheme.splitting_tolerance() : 0;
  }
  void advance_integrator(double step, double time);
  void advance_at_once(double step, double time);
  void advance_scalars(double step, double time);
  /// Whether a step in which a scalar fails is taken again, with a shorter one.
  bool retries_scalars() const {
    return !transport.scalars.empty() && !transport.is_steady &&
           (setup_.settings.time.adapts() || flow.surface() != nullptr);
  }

  const Setup<dim>& setup_;
  MeshMotion<dim>* const motion_;
};

}  // namespace efflux
