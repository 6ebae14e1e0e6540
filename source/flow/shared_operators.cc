#include <efflux/flow/shared_operators.h>
#include <efflux/linear/direct/factor_size.h>

namespace efflux {

template <int dim>
SharedOperators<dim>::SharedOperators(const Problem<dim>& of_problem, const Space<dim>& on,
                                      MeshMotion<dim>* its_motion, const SolverSettings& settings)
    : problem(of_problem), space(on), motion(its_motion), solver_settings(settings) {
  if (settings.pressure_solver == "direct" && !settings.assembled) {
    FactorSize(FactorSize::Kind::cholesky, space, Basis::pressure)
        .require_fit(settings.section.where("Pressure solver"));
  }
}

template <int dim>
PressureSolver<dim>& SharedOperators<dim>::mass_solver() {
  if (!mass_solver_) {
    mass_solver_.emplace("divergence", PressureOperator<dim>{space, 1, 0}, std::vector<unsigned>(),
                         mass_inverse(solver_settings, space.pressure_nodes, dim), solver_settings);
  }
  return *mass_solver_;
}

template <int dim>
PressureSolver<dim>& SharedOperators<dim>::elliptic_solver(double mass, const std::string& name) {
  if (elliptic_solvers_.count(mass) == 0) {
    std::vector<unsigned> fixed;
    if (mass == 0) {
      fixed = closed.held_nodes();
      fixed.insert(fixed.end(), natural.nodes().begin(), natural.nodes().end());
    }
    elliptic_solvers_.try_emplace(mass, name, PressureOperator<dim>{space, mass, 1}, fixed,
                                  poisson_inverse(solver_settings, space.pressure_nodes, dim),
                                  solver_settings);
  }
  return elliptic_solvers_.at(mass);
}

template <int dim>
unsigned SharedOperators<dim>::solve_poisson(const Vector& right_side, Vector& x,
                                             std::optional<double> time, double scale) {
  const double level = natural.remove_level(x);
  const unsigned iterations = elliptic_solver(0).solve(right_side, x, time, scale);
  for (double& value : x) {
    value += level;
  }
  return iterations;
}

template class SharedOperators<2>;
template class SharedOperators<3>;

}  // namespace efflux
