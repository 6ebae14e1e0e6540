#include <efflux/steady/adjoint.h>

namespace efflux {

template <int dim>
AdjointSolver<dim>::AdjointSolver(SteadySearch<dim>& search)
    : equations_(search.equations()), system_(search.system()), reversed_(search.linearize()) {
  scale(reversed_.velocity, -1);
  equations_.transpose();
  system_.transpose();
}

template <int dim>
Vector AdjointSolver<dim>::unbalanced_force(const FlowVector& z, const Sensitivity& goal) const {
  Vector force;
  equations_.velocity_block().apply(z.velocity, force);
  equations_.operators.coupling().add_forces(-1, z.pressure, z.outlets, force);
  add(force, -1, goal.velocity);
  equations_.space.velocity_nodes.assemble(force);
  return force;
}

/// The test function of a force is the adjoint's value on the walls.
template <int dim>
Adjoint AdjointSolver<dim>::solve(const Sensitivity& goal, double accuracy) {
  const Space<dim>& space = equations_.space;
  FlowVector z = equations_.layout.zero();
  z.velocity = goal.test;

  FlowVector residual = equations_.apply_derivative(z);
  residual.velocity = unbalanced_force(z, goal);
  space.constraints.project(residual.velocity);
  Vector source = goal.pressure;
  space.pressure_nodes.assemble(source);
  equations_.operators.closed.remove_totals(source);
  add(residual.pressure, -1, source);

  add(z, 1, system_.solve(reversed_, residual, scales_, accuracy).change);
  Vector reaction = unbalanced_force(z, goal);
  scale(reaction, -1);
  return {std::move(z), std::move(reaction)};
}

template class AdjointSolver<2>;
template class AdjointSolver<3>;

}  // namespace efflux
