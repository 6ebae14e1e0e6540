#pragma once

#include <efflux/discretization/interpolated_flow.h>
#include <efflux/discretization/mesh_motion.h>
#include <efflux/flow/boundary/natural_boundary.h>
#include <efflux/flow/boundary/outlet_faces.h>
#include <efflux/flow/closed_regions.h>
#include <efflux/flow/forms/pressure_coupling.h>
#include <efflux/flow/mass_balance.h>
#include <efflux/flow/solvers/pressure_solver.h>
#include <efflux/flow/terms/body_force.h>

namespace efflux {

/// What does not depend on the step or on the integrator, so that a study's runs on one space share
/// it. A solver is built when it is first asked for. All calls are collective.
template <int dim>
class SharedOperators {
 public:
  /// Throws InputError if the settings ask for a direct solver that cannot fit.
  SharedOperators(const Problem<dim>& of_problem, const Space<dim>& on, MeshMotion<dim>* its_motion,
                  const SolverSettings& settings);

  const Problem<dim>& problem;
  const Space<dim>& space;
  MeshMotion<dim>* const motion;  ///< null if the mesh stands still
  const SolverSettings& solver_settings;
  const NaturalBoundary<dim> natural{space};
  const BodyForce<dim> body_force{space, problem.body_force};
  const ClosedRegions<dim> closed{space};
  const MassBalance<dim> mass_balance{space};
  const OutletFaces<dim> outlets{space};

  /// An earlier run's fields on this space, which replace the initial data.
  std::optional<InterpolatedFlow> earlier_flow;

  void move_mesh_to(double time) {
    if (motion != nullptr) {
      motion->move_to(time);
    }
  }

  const PressureCoupling<dim>& coupling() {
    return coupling_ ? *coupling_ : coupling_.emplace(space, outlets);
  }

  /// Solves with the mass matrix (p, z).
  PressureSolver<dim>& mass_solver();

  /// Solves with (grad p, grad z) + mass (p, z). Without mass, p is given on the natural boundary.
  /// The first call names it for messages.
  PressureSolver<dim>& elliptic_solver(double mass, const std::string& name = "Poisson");

  /// As PressureSolver::solve, without mass, and with a tolerance that the level of the given
  /// values does not loosen.
  unsigned solve_poisson(const Vector& right_side, Vector& x, std::optional<double> time = {},
                         double scale = 0);

 private:
  std::optional<PressureCoupling<dim>> coupling_;
  std::optional<PressureSolver<dim>> mass_solver_;
  std::map<double, PressureSolver<dim>> elliptic_solvers_;
};

}  // namespace efflux
