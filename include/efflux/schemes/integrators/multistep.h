#pragma once

#include <efflux/schemes/integrators/integrator.h>

namespace efflux {

/// A BDF of any order, whose only fields are the velocity and the pressure. It keeps its order at
/// the start and after a jump in the step, by taking shorter steps in between.
template <int dim>
class Multistep : public Integrator<dim> {
 public:
  explicit Multistep(const IntegratorContext<dim>& given) : context(given) {}

  void start() override;
  void advance(double step, double time) override;
  bool knows_outlets() const override { return true; }

 protected:
  /// Returns the velocity at `time`, examined. `steps` begins with the new one, and their number
  /// is the order. The pressure comes in as the last one.
  virtual Vector& solve(const std::vector<double>& steps, double time, Vector& pressure) = 0;

  /// One way to do that.
  Vector& solve_coupled(const std::vector<double>& steps, double time, Vector& pressure);

  IntegratorContext<dim> context;
  Flow<dim>& flow = context.flow;
  const unsigned order = context.settings.order;

 private:
  std::vector<double> parts_of(double step) const;
  void take_step(double step, double time);

  Levels& velocity_ = flow.field("velocity", Basis::velocity, dim, order);
  Levels& pressure_ = flow.field("pressure", Basis::pressure, 1, 1);
};

/// Velocity and pressure together, with no splitting error.
template <int dim>
class CoupledStep : public Multistep<dim> {
 public:
  using Multistep<dim>::Multistep;

  bool is_coupled() const override { return true; }

 private:
  Vector& solve(const std::vector<double>& steps, double time, Vector& pressure) override;

  /// Above order 2 a BDF amplifies waves that take few steps, and their growth may level off.
  void watch_for_waves(const Bdf& bdf, const Vector& velocity, double time);
  /// For longer than a sudden start has them.
  bool has_waves() const { return wavy_steps_ > 20; }

  double& wavy_steps_ =
      this->flow.state().totals.number("coupled/wavy_steps");  ///< a count that fades
};

}  // namespace efflux
