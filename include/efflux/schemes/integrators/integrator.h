#pragma once

#include <efflux/flow/velocity_step.h>
#include <efflux/schemes/scheme.h>
#include <efflux/transport/transport.h>

namespace efflux {

/// Which of the given tractions a pressure correction lifts. Checkpoints and errors.csv hold the
/// numbers.
enum class Lifted { none = 0, all = 1, pressures_only = 2 };

inline std::string lifting_name(Lifted lifted) {
  return lifted == Lifted::none ? "off" : lifted == Lifted::all ? "on" : "pressures";
}

/// What integrators are built from. Building one declares its fields, and computes nothing.
template <int dim>
struct IntegratorContext {
  SharedOperators<dim>& operators;
  Flow<dim>& flow;
  VelocityStep<dim>& velocity_step;
  Transport<dim>& transport;
  const SchemeSettings& settings;
  Profile& profile;
  double end_time;
};

/// A sequence of solves that takes the flow from one time to the next. All calls are collective.
template <int dim>
class Integrator {
 public:
  virtual ~Integrator() = default;

  /// Sets the fields at time 0, and calls Flow::refresh.
  virtual void start() = 0;

  /// After something else has filled the state: a checkpoint, the last mesh, or an earlier state.
  virtual void resume() {}

  /// One step, to `time`. After a SolveError the state must be as it was.
  virtual void advance(double step, double time) = 0;

  /// What the user should know before a run with this step.
  virtual std::optional<typename Scheme<dim>::Advice> advice(double /*step*/) const { return {}; }

  /// Whether its velocity is off by a gradient that depends on the step.
  virtual bool has_splitting_error() const { return false; }

  /// Whether every step solves for the velocity and the pressure together.
  virtual bool is_coupled() const { return false; }

  /// Whether Scheme/Splitting tolerance applies to it.
  virtual bool has_splitting_guard() const { return false; }

  /// Nothing, unless it is a pressure correction.
  virtual std::optional<Lifted> lifted() const { return {}; }
  /// Whether it finds the pressures of Flow::outlets.
  virtual bool knows_outlets() const { return false; }

  /// What to try, besides a shorter step, if mass is lost. May be empty.
  virtual std::string remedy_for_lost_mass() const { return {}; }

  /// What to try if it diverges without convection.
  virtual std::vector<std::string> remedies_for_instability() const { return {}; }
};

}  // namespace efflux
