#include <efflux/flow/steady_equations.h>

namespace efflux {

template <int dim>
FlowVector SteadyEquations<dim>::linearize(const FlowVector& x, double time) {
  const Space<dim>& space = operators_.space;
  velocity_ = x.velocity;
  time_ = time;
  const KnownFlow known = KnownFlow::at(velocity_, time);
  outlets_.begin_step(nullptr, time);
  momentum_.linearize(known, 0);
  Vector load;
  momentum_.set_load(known, space.zero_velocity(), 0, space.zero_pressure(), load);
  momentum_.left_side.add_wall_load(load);
  Vector force;
  momentum_.left_side.apply(velocity_, force);
  add(force, -1, load);
  momentum_.differentiate(known);
  return complete(x, std::move(force));
}

template <int dim>
FlowVector SteadyEquations<dim>::apply_derivative(const FlowVector& change) const {
  Vector force;
  momentum_.left_side.apply(change.velocity, force);
  momentum_.add_nonlocal_derivative(KnownFlow::at(velocity_, time_), change.velocity, force);
  return complete(change, std::move(force));
}

template <int dim>
FlowVector SteadyEquations<dim>::complete(const FlowVector& x, Vector force) const {
  const Space<dim>& space = operators_.space;
  Vector drops = operators_.outlets.rates(x.velocity);
  multiply(drops, outlets_.law().impedance);
  operators_.coupling().add_forces(-1, x.pressure, drops, force);
  space.velocity_nodes.assemble(force);
  space.constraints.project(force);

  Vector divergence;
  operators_.coupling().test_divergence(x.velocity, divergence);
  operators_.closed.remove_totals(divergence);
  scale(divergence, -1);
  return {std::move(force), std::move(divergence)};
}

template class SteadyEquations<2>;
template class SteadyEquations<3>;

}  // namespace efflux
