// An integrator: BDF3 with no splitting error to speak of. It repeats the rotational pressure
// correction within each step, until velocity and pressure agree.
#pragma once

#include <efflux/base/error.h>
#include <efflux/flow/start_values.h>
#include <efflux/simulation/parts.h>

namespace efflux {

template <int dim>
class IteratedCorrection : public Integrator<dim> {
 public:
  explicit IteratedCorrection(const IntegratorContext<dim>& context) : context_(context) {}

  void start() override {
    StartValues values = start_values(context_.operators);
    velocity_[0] = values.velocity;
    pressure_[0] = values.pressure;
    flow_.refresh();
  }

  void advance(double step, double time) override {
    std::vector<double> steps{step, flow_.state().step, older_step_};
    steps.resize(std::min<std::size_t>(3, flow_.state().step_number + 1));
    const Bdf bdf(steps);
    Vector pressure = pressure_[0];
    for (unsigned pass = 0; pass < 500; ++pass) {
      context_.velocity_step.prepare(bdf, time, pressure);
      Vector& velocity = context_.velocity_step.solve(time);
      flow_.examine(velocity, step);
      if (correct(bdf, pressure) <= 1e-7 * flow_.space.pressure_nodes.norm(pressure)) {
        push(velocity_, velocity);
        push(pressure_, pressure);
        older_step_ = flow_.state().step;
        flow_.finish_step(step, time);
        return;
      }
    }
    throw SolveError("the pressure corrections did not converge");
  }

 private:
  /// Returns the norm of the change.
  double correct(const Bdf& bdf, Vector& pressure) {
    SharedOperators<dim>& operators = context_.operators;
    Vector potential = flow_.space.zero_pressure();
    Vector change = potential;
    flow_.iterations.pressure += operators.solve_poisson(flow_.divergence(), potential);
    operators.mass_solver().solve(flow_.divergence(), change);
    combine(change, -bdf.leading, potential, -operators.problem.fluid.viscosity, change);
    operators.closed.remove_means(change);
    add(pressure, 1, change);
    return flow_.space.pressure_nodes.norm(change);
  }

  IntegratorContext<dim> context_;
  Flow<dim>& flow_ = context_.flow;
  // In the state, so that checkpoints carry them.
  Levels& velocity_ = flow_.field("velocity", Basis::velocity, dim, 3);
  Levels& pressure_ = flow_.field("pressure", Basis::pressure, 1, 1);
  double& older_step_ = flow_.state().numbers["older_step"];
};

}  // namespace efflux
