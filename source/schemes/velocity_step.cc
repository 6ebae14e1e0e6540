#include <efflux/schemes/velocity_step.h>

namespace efflux {

template <int dim>
VelocityStep<dim>::VelocityStep(SharedOperators<dim>& operators, Flow<dim>& flow,
                                const SchemeSettings& settings, ExtraTerms<dim> extra_terms,
                                Profile& profile)
    : operators_(operators),
      flow_(flow),
      settings_(settings),
      profile_(profile),
      momentum_(operators.space),
      solver_(momentum_, operators.solver_settings, profile) {
  momentum_.extra_terms = std::move(extra_terms);
  flow.state().penalty = settings.penalty(operators.problem.fluid.convection);
  flow.momentum_residual = [this](const auto& nodes, const auto& batches, Vector& residual) {
    residual.resize(load_.size());
    for (const unsigned node : nodes) {
      set_vector_at<dim>(residual, node, -vector_at<dim>(load_, node));
    }
    momentum_.add_part(batches, flow_.velocity(), residual);
  };
}

template <int dim>
Vector& VelocityStep<dim>::prepare(const Bdf& bdf, double time, const Vector& pressure,
                                   double grad_div) {
  const Timed timed(profile_["right_side"]);
  const Fluid& fluid = operators_.problem.fluid;
  const DivergencePenalty& penalty = flow_.state().penalty;
  momentum_.terms = {bdf.leading,
                     fluid.viscosity,
                     fluid.form == ViscousForm::traction ? fluid.viscosity : 0,
                     bdf.leading * grad_div,
                     fluid.convection,
                     penalty.weight > 0};
  set_combination(velocity_, bdf.extrapolation, flow_.velocities());
  if (fluid.convection) {
    momentum_.set_wind(velocity_);
  }
  if (momentum_.terms.penalty) {
    momentum_.set_penalty(penalty, velocity_);
  }
  if (settings_.artificial_viscosity > 0) {
    momentum_.set_artificial_viscosity(settings_.artificial_viscosity, flow_.velocity());
  }

  set_combination(history_, bdf.history, flow_.velocities());
  Forms<dim>::momentum_load(operators_.space, history_, grad_div, pressure, load_);
  operators_.body_force.add_load(time, load_);
  operators_.natural.add_traction(time, load_);
  for (const auto& term : momentum_.extra_terms) {
    term->prepare(velocity_, time);
    term->add_load(load_);
  }
  return load_;
}

template <int dim>
Vector& VelocityStep<dim>::solve(double time) {
  was_coupled_ = false;
  flow_.iterations.velocity += solver_.solve(load_, time, velocity_);
  return velocity_;
}

template <int dim>
Vector& VelocityStep<dim>::solve_coupled(double time, Vector& pressure) {
  flow_.iterations.velocity += coupled_solver().solve(load_, time, velocity_, pressure,
                                                      operators_.solver_settings.tolerance);
  return velocity_;
}

template <int dim>
CoupledSolver<dim>& VelocityStep<dim>::coupled_solver() {
  if (!coupled_) {
    coupled_.emplace(momentum_, operators_.closed, operators_.mass_solver(),
                     operators_.solver_settings, profile_);
  }
  was_coupled_ = true;
  return *coupled_;
}

template class VelocityStep<2>;
template class VelocityStep<3>;

}  // namespace efflux
