#include <efflux/flow/forms/forms.h>
#include <efflux/steady/steady_equations.h>

namespace efflux {

template <int dim>
KnownFlow SteadyEquations<dim>::known_flow() const {
  static const Vector none;
  return {velocity_, wind_, velocity_, velocity_, none, time_, {1}, inertia, dual_stress};
}

template <int dim>
FlowVector SteadyEquations<dim>::residual(const FlowVector& x) {
  is_transposed_ = false;
  velocity_ = wind_ = x.velocity;
  scale(wind_, inertia);
  const KnownFlow known = known_flow();
  outlets_.begin_step(nullptr, time_);
  momentum_.linearize(known, 0);
  Vector load;
  momentum_.set_load(known, space.zero_velocity(), 0, space.zero_pressure(), load);
  momentum_.left_side.add_wall_load(load);
  Vector force;
  momentum_.left_side.apply(velocity_, force);
  add(force, -1, load);
  return complete(x, std::move(force));
}

template <int dim>
FlowVector SteadyEquations<dim>::linearize(const FlowVector& x) {
  FlowVector result = residual(x);
  momentum_.differentiate(known_flow());
  return result;
}

/// The other blocks are symmetric, once the outlets' pressures are eliminated.
template <int dim>
void SteadyEquations<dim>::transpose() {
  momentum_.left_side.transpose(wind_);
  is_transposed_ = true;
}

template <int dim>
FlowVector SteadyEquations<dim>::apply_derivative(const FlowVector& change) const {
  Vector force;
  momentum_.left_side.apply(change.velocity, force);
  if (!is_transposed_) {
    momentum_.add_nonlocal_derivative(known_flow(), change.velocity, force);
  }
  return complete(change, std::move(force));
}

template <int dim>
FlowVector SteadyEquations<dim>::complete(const FlowVector& x, Vector force) const {
  operators.coupling().add_forces(-1, x.pressure, x.outlets, force);
  space.velocity_nodes.assemble(force);
  space.constraints.project(force);

  Vector divergence;
  operators.coupling().test_divergence(x.velocity, divergence);
  operators.closed.remove_totals(divergence);
  scale(divergence, -1);

  Vector gaps = operators.outlets.rates(x.velocity);
  multiply(gaps, impedances());
  combine(gaps, 1, x.outlets, -1, gaps);
  return {std::move(force), std::move(divergence), std::move(gaps)};
}

template class SteadyEquations<2>;
template class SteadyEquations<3>;

}  // namespace efflux
