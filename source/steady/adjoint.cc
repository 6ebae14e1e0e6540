#include <efflux/steady/adjoint.h>

namespace efflux {

template <int dim>
AdjointSolver<dim>::AdjointSolver(SteadySearch<dim>& search)
    : equations_(search.equations()), system_(search.system()), reversed_(search.linearize()) {
  scale(reversed_.velocity, -1);
  // An adjoint has the inverse of its scalar's unit.
  for (double& norm : scales_.scalar_norms) {
    norm = norm > 0 ? scales_.velocity_norm * scales_.velocity_norm / norm : 0;
  }
  equations_.transpose();
  system_.transpose();
}

template <int dim>
Vector AdjointSolver<dim>::unbalanced_force(const FlowVector& z, const Sensitivity& goal) const {
  Vector force;
  equations_.velocity_block().apply(z.velocity, force);
  equations_.operators.coupling().add_forces(-1, z.pressure, z.outlets, force);
  add(force, -1, goal.velocity);
  std::vector<Vector> unused = z.scalars;
  equations_.scalar_blocks().add_product(1, z.velocity, z.scalars, force, unused);
  equations_.space.velocity_nodes.assemble(force);
  return force;
}

/// The test function of a force is the adjoint's value on the walls.
template <int dim>
Adjoint AdjointSolver<dim>::solve(const Sensitivity& goal, double accuracy) {
  const Space<dim>& space = equations_.space;
  FlowVector z = equations_.layout.zero();
  z.velocity = goal.test;
  z.scalars = goal.scalar_tests;

  FlowVector residual = equations_.apply_derivative(z);
  if (equations_.unknowns.has_flow) {
    residual.velocity = unbalanced_force(z, goal);
    space.constraints.project(residual.velocity);
    Vector source = goal.pressure;
    space.pressure_nodes.assemble(source);
    equations_.operators.closed.remove_totals(source);
    add(residual.pressure, -1, source);
  }
  for (const unsigned k : equations_.unknowns.scalars) {
    Vector source = goal.scalars[k];
    space.velocity_nodes.assemble(source);
    equations_.transport.scalars[k].boundary.project(source);
    add(residual.scalars[k], -1, source);
  }

  add(z, 1, system_.solve(reversed_, residual, scales_, accuracy).change);
  Vector reaction = unbalanced_force(z, goal);
  scale(reaction, -1);
  return {std::move(z), std::move(reaction)};
}

template class AdjointSolver<2>;
template class AdjointSolver<3>;

}  // namespace efflux
