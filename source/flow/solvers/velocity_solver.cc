#include <efflux/base/error.h>
#include <efflux/flow/preconditioners/inertial_solver.h>
#include <efflux/flow/solvers/fallbacks.h>
#include <efflux/flow/solvers/velocity_solver.h>

#include <cmath>

namespace efflux {

void require_finite_data(const Nodes& nodes, const Vector& load, const Vector& u) {
  if (!std::isfinite(nodes.norm(load) + nodes.norm(u))) {
    throw SolveError("a boundary value or the body force is not finite");
  }
}

template <int dim>
VelocitySolver<dim>::VelocitySolver(const MomentumOperator<dim>& momentum,
                                    const SolverSettings& settings, Profile& profile)
    : momentum_(momentum),
      settings_(settings),
      profile_(profile),
      preconditioner_(momentum, settings),
      guesses_(momentum.space.velocity_nodes) {}

template <int dim>
void VelocitySolver<dim>::subtract_product(const Vector& x, Vector& result) {
  const Timed timed(profile_[Task::velocity_operator]);
  set_zero(result, x.size());
  momentum_.add_and_assemble(x, result);
  combine(result, 1, load_, -1, result);
}

template <int dim>
Outcome VelocitySolver<dim>::refine(Vector& u, const Goal& goal) {
  Outcome outcome;
  do {
    subtract_product(u, residual_);
    const Timed timed(profile_[Task::single_precision]);
    preconditioner_.inertial_solver()->correct(residual_, u, goal, outcome);
  } while (outcome.goes_on(goal));
  return outcome;
}

template <int dim>
Outcome VelocitySolver<dim>::iterate(Vector& u, double tolerance, unsigned max_iterations) {
  double& operator_time = profile_[Task::velocity_operator];
  double& preconditioner_time = profile_[Task::velocity_preconditioner];
  const Nodes& nodes = momentum_.space.velocity_nodes;
  const auto precondition = [&](Vector& result) {
    const Timed timed(preconditioner_time);
    preconditioner_.apply(residual_, result);
  };
  const auto product = [&](const Vector& v, Vector& result) {
    {
      const Timed timed(operator_time);
      preconditioner_.multiply(v, residual_);
    }
    precondition(result);
  };
  const auto residual = [&](const Vector& x, Vector& result) {
    subtract_product(x, residual_);
    precondition(result);
  };
  const auto true_residual = [&](const Vector& x, Vector& result) {
    if (InertialSolver* const solver = preconditioner_.inertial_solver()) {
      const Timed timed(profile_[Task::single_precision]);
      solver->update_residual(residual_);
      result.swap(residual_);
    } else {
      subtract_product(x, result);
    }
    preconditioner_.normalize(result);
  };
  const PreconditionedSystem system{nodes, product, residual, true_residual};

  if (preconditioner_.inertial_solver() != nullptr) {
    return krylov_.confirmed(system, u, {tolerance, max_iterations},
                             [&](const Goal& goal) { return refine(u, goal); });
  }
  using Kind = typename VelocityPreconditioner<dim>::Kind;
  const Kind kind = preconditioner_.kind();
  const Goal goal{tolerance / preconditioner_.understatement(), max_iterations};
  if (momentum_.weights.grad_div > 0 && (kind == Kind::ilu || kind == Kind::two_level)) {
    return krylov_.bicgstab(system, u, goal);
  }
  return krylov_.gmres(system, u, goal, kind == Kind::assembled_amg ? 300 : 30);
}

template <int dim>
unsigned VelocitySolver<dim>::solve(const Vector& load, double time, Vector& u, double tolerance) {
  const auto guess = [&] {
    const Timed timed(profile_[Task::initial_guess]);
    guesses_.predict(time, u);
    momentum_.space.constraints.impose(u, time);
  };
  guess();
  const Nodes& nodes = momentum_.space.velocity_nodes;
  load_ = load;
  momentum_.add_wall_load(load_);
  nodes.assemble(load_);
  // What a tilted slip wall bears would swamp, by its rounding, the residual of a fluid at rest.
  momentum_.space.constraints.project(load_);
  {
    const Timed timed(profile_[Task::preconditioner_setup]);
    preconditioner_.update();
  }

  const Outcome outcome = solve_with_fallbacks(
      preconditioner_, settings_.max_iterations, profile_[Task::preconditioner_setup],
      [&](unsigned iterations) { return iterate(u, tolerance, iterations); },
      [&](const Outcome& failed) {
        if (failed.is_broken() || !(failed.residual < failed.initial_residual)) {
          set_zero(u, u.size());
          guess();
          require_finite_data(nodes, load_, u);
        }
      });
  outcome.require("velocity");

  const Timed timed(profile_[Task::initial_guess]);
  guesses_.record(time, u);
  return outcome.iterations;
}

template <int dim>
void VelocitySolver<dim>::release() {
  preconditioner_.release();
  guesses_.clear();
  krylov_ = Krylov();
  load_ = Vector();
  residual_ = Vector();
}

template class VelocitySolver<2>;
template class VelocitySolver<3>;

}  // namespace efflux
