#include <efflux/solvers/velocity_solver.h>

#include <cmath>

namespace efflux {

template <int dim>
VelocitySolver<dim>::VelocitySolver(const MomentumOperator<dim>& momentum,
                                    const SolverSettings& settings, Profile& profile)
    : momentum_(momentum),
      settings_(settings),
      profile_(profile),
      preconditioner_(momentum, settings),
      guesses_(momentum.space.velocity_nodes) {}

template <int dim>
Outcome VelocitySolver<dim>::iterate(const Vector& load, Vector& u, unsigned max_iterations) {
  double& operator_time = profile_["velocity_operator"];
  double& preconditioner_time = profile_["velocity_preconditioner"];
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
    {
      const Timed timed(operator_time);
      momentum_.apply(x, residual_);
      combine(residual_, 1, load, -1, residual_);
      nodes.assemble(residual_);
    }
    precondition(result);
  };
  const PreconditionedSystem system{nodes, product, residual};

  using Kind = typename VelocityPreconditioner<dim>::Kind;
  const Kind kind = preconditioner_.kind();
  const bool has_grad_div = momentum_.terms.grad_div > 0;
  if (kind == Kind::assembled_amg) {
    // AMG misses the solenoidal fields under a grad-div term, so its residual understates errors.
    return krylov_.gmres(system, u,
                         {settings_.tolerance * (has_grad_div ? 1e-3 : 1), max_iterations}, 300);
  }
  if (has_grad_div && (kind == Kind::ilu || kind == Kind::two_level)) {
    // The preconditioner is too stiff for solenoidal errors, and shrinks them by up to this factor.
    const MomentumTerms& terms = momentum_.terms;
    const double understatement = 1 + 60 * MomentumTerms::grad_div_share * terms.grad_div /
                                          (terms.mass * std::pow(momentum_.space.mean_edge(), 2));
    return krylov_.bicgstab(system, u, {settings_.tolerance / understatement, max_iterations});
  }
  return krylov_.gmres(system, u, {settings_.tolerance, max_iterations});
}

template <int dim>
unsigned VelocitySolver<dim>::solve(const Vector& load, double time, Vector& u) {
  const auto guess = [&] {
    const Timed timed(profile_["initial_guess"]);
    guesses_.predict(time, u);
    momentum_.space.constraints.impose(u, time);
  };
  guess();
  {
    const Timed timed(profile_["preconditioner_setup"]);
    preconditioner_.update();
  }

  unsigned spent = 0;
  Outcome outcome;
  for (;;) {
    const unsigned left = settings_.max_iterations - spent;
    const unsigned patience = preconditioner_.patience().value_or(left);
    const bool may_give_up = left > 2 * patience;
    outcome = iterate(load, u, may_give_up ? patience : left);
    spent += outcome.iterations;
    if (outcome.converged() || !may_give_up) {
      break;
    }
    if (!(outcome.residual < outcome.initial_residual)) {
      set_zero(u, u.size());
      guess();
    }
    const Timed timed(profile_["preconditioner_setup"]);
    preconditioner_.strengthen();
  }
  preconditioner_.observe(outcome);
  outcome.iterations = spent;
  outcome.require("velocity");

  const Timed timed(profile_["initial_guess"]);
  guesses_.record(time, u);
  return spent;
}

template class VelocitySolver<2>;
template class VelocitySolver<3>;

}  // namespace efflux
