#include <efflux/flow/forms/forms.h>
#include <efflux/flow/solvers/projection.h>
#include <efflux/flow/start_values.h>
#include <efflux/flow/terms/surface_tension.h>

namespace efflux {
namespace {

/// (grad p, grad z) = (f, grad z), with p = -g . n on the natural boundary. A pressure that starts
/// elsewhere lets the fluid fall, and may get there only through chi dq, which is slow when the
/// viscosity is small.
template <int dim>
Vector balanced_pressure(SharedOperators<dim>& operators, const Flow<dim>& flow) {
  const Nodes& nodes = operators.space.pressure_nodes;
  Vector pressure = operators.natural.normal_load(0);
  if (flow.surface() != nullptr) {
    add(pressure, 1,
        capillary_pressure(flow.surface()->nodes(), operators.natural, flow.scalars()));
  }
  Vector load = operators.body_force.pressure_load(0);
  // A force such as sin(t) / t is needed only from the first step on.
  if (!std::isfinite(nodes.norm(load))) {
    load = operators.space.zero_pressure();
  }
  if (operators.problem.body_force || nodes.norm(pressure) > 0) {
    operators.solve_poisson(load, pressure);
  }
  return pressure;
}

/// `earlier_pressure` is that of the flow from which the run starts, if there is one.
template <int dim>
void start_outlets(const OutletFaces<dim>& outlets, const Vector& u,
                   const Vector* earlier_pressure = nullptr) {
  const Vector rates = outlets.rates(u);
  const Vector found = earlier_pressure != nullptr ? outlets.means(*earlier_pressure) : Vector();
  for (unsigned i = 0; i < outlets.size(); ++i) {
    LumpedBoundary& outlet = *outlets.boundaries[i];
    outlet.pressure = outlet.model->initial_pressure(
        rates[i], found.empty() ? std::nullopt : std::optional(found[i]));
  }
}

template <int dim>
StartValues earlier_values(SharedOperators<dim>& operators) {
  StartValues values{operators.earlier_flow->velocity, operators.earlier_flow->pressure};
  start_outlets(operators.outlets, values.velocity, &values.pressure);
  operators.closed.remove_means(values.pressure);
  return values;
}

}  // namespace

template <int dim>
StartValues exact_values(SharedOperators<dim>& operators, double time) {
  operators.move_mesh_to(time);
  const Space<dim>& space = operators.space;
  const ExactSolution<dim>& exact = *operators.problem.exact;
  StartValues values{project(space, exact.velocity, time), space.zero_pressure()};
  Vector load = space.zero_pressure();
  Forms<dim>::add_source(space, exact.pressure, time, load);
  space.pressure_nodes.assemble(load);
  operators.mass_solver().solve(load, values.pressure);
  operators.closed.remove_means(values.pressure);
  const auto g = exact.traction(operators.problem.fluid, space.sizes.longest_edge);
  const Vector forces = operators.outlets.integrals(
      [&](const auto& point) { return g(point.position, time, point.normal) * point.normal; });
  const Vector areas = operators.outlets.areas();
  for (unsigned i = 0; i < forces.size(); ++i) {
    operators.outlets.boundaries[i]->pressure = -forces[i] / areas[i];
  }
  return values;
}

template <int dim>
StartValues start_values(SharedOperators<dim>& operators, const Flow<dim>& flow) {
  const Problem<dim>& problem = operators.problem;
  if (problem.starts_from_exact()) {
    return exact_values(operators, 0);
  }
  if (operators.earlier_flow) {
    return earlier_values(operators);
  }
  StartValues values{operators.space.interpolate(problem.initial_velocity, 0), {}};
  start_outlets(operators.outlets, values.velocity);
  values.pressure = problem.initial_pressure
                        ? operators.space.interpolate(problem.initial_pressure, 0)
                        : balanced_pressure(operators, flow);
  operators.closed.remove_means(values.pressure);
  return values;
}

template StartValues exact_values(SharedOperators<2>&, double);
template StartValues exact_values(SharedOperators<3>&, double);
template StartValues start_values(SharedOperators<2>&, const Flow<2>&);
template StartValues start_values(SharedOperators<3>&, const Flow<3>&);

}  // namespace efflux
