#include <efflux/flow/solvers/projection.h>
#include <efflux/flow/velocity_step.h>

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
  if (operators.problem.fluid.viscosity_law) {
    momentum_.varying_viscosity.emplace(operators.space, operators.problem.fluid);
  }
  flow.state().penalty = settings.penalty(operators.problem.fluid.convection);
  flow.momentum_residual = [this](const auto& nodes, const auto& batches, Vector& residual) {
    residual.resize(load_.size());
    for (const unsigned node : nodes) {
      set_vector_at<dim>(residual, node, -vector_at<dim>(load_, node));
    }
    momentum_.add_part(batches, flow_.velocity(), residual);
  };
}

/// An extrapolation above second order would be unstable in the viscosity.
template <int dim>
const VaryingViscosity<dim>* VelocityStep<dim>::update_viscosity(const Bdf& bdf, double time) {
  if (!momentum_.varying_viscosity) {
    return nullptr;
  }
  const State& state = flow_.state();
  const Bdf used = bdf.history.size() > 2 ? Bdf(state.steps_with(time - state.time, 2)) : bdf;
  set_combination(velocity_, used.extrapolation, flow_.velocities());
  momentum_.varying_viscosity->update(velocity_, bdf.leading);
  return &*momentum_.varying_viscosity;
}

template <int dim>
Vector& VelocityStep<dim>::prepare(const Bdf& bdf, double time, const Vector& pressure,
                                   double grad_div) {
  const Timed timed(profile_["right_side"]);
  const Fluid& fluid = operators_.problem.fluid;
  const DivergencePenalty& penalty = flow_.state().penalty;
  const VaryingViscosity<dim>* const varying = update_viscosity(bdf, time);
  const double viscosity = varying ? varying->mean() : fluid.viscosity;
  momentum_.weights = {bdf.leading,
                       viscosity,
                       varying || fluid.form == ViscousForm::traction ? viscosity : 0,
                       bdf.leading * grad_div,
                       fluid.convection,
                       penalty.weight > 0};
  set_combination(velocity_, bdf.extrapolation, flow_.velocities());
  if (fluid.convection) {
    momentum_.set_wind(velocity_);
  }
  if (momentum_.weights.penalty) {
    momentum_.set_penalty(penalty, velocity_);
  }
  if (settings_.artificial_viscosity > 0) {
    momentum_.set_artificial_viscosity(settings_.artificial_viscosity, flow_.velocity());
  }

  set_combination(history_, bdf.history, flow_.velocities());
  Forms<dim>::momentum_load(operators_.space, history_, grad_div, pressure, load_);
  const Vector* const wind = fluid.convection ? &velocity_ : nullptr;
  momentum_.set_known_pressure(pressure, operators_.body_force.add_load(time, load_, wind));
  operators_.natural.add_traction(time, load_);
  if (varying) {
    varying->add_load(load_);
  }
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
  flow_.outlets().propose(coupled_->outlet_pressures());
  return velocity_;
}

/// K w - (psi, div v) = K u and div w = 0. Where inertia rules that is the L2 projection, and where
/// viscosity does it is Stokes's; in both, it takes out what an error in the pressure has put in.
template <int dim>
void VelocityStep<dim>::project_levels(const Bdf& bdf, double time,
                                       const std::function<void(unsigned, Vector&)>& add_load) {
  const Space<dim>& space = operators_.space;
  const State& state = flow_.state();
  prepare(bdf, time, space.zero_pressure());
  momentum_.set_known_pressure(space.zero_pressure(), {});  // the loads below hold none
  Levels levels = flow_.velocities();
  double level_time = state.time;
  for (unsigned level = 0; level < levels.size() && level_time > 1e-9 * state.time; ++level) {
    momentum_.apply(levels[level], load_);
    Vector drops = operators_.outlets.rates(levels[level]);
    multiply(drops, flow_.outlets().law().impedance);
    operators_.outlets.add_pressures(1, drops, load_);
    if (add_load) {
      add_load(level, load_);
    }
    Vector pressure = space.zero_pressure();
    coupled_solver().forget_solutions();
    flow_.iterations.velocity += coupled_->solve(load_, level_time, levels[level], pressure,
                                                 operators_.solver_settings.tolerance);
    coupled_->forget_solutions();
    const double spacing = level < state.spacings.size() ? state.spacings[level] : 0;
    level_time = spacing > 0 ? level_time - spacing : 0;
  }
  flow_.velocities() = std::move(levels);
}

template <int dim>
void VelocityStep<dim>::add_to_wall_forces(const Vector& pressure) {
  for (const BoundaryFace<dim>* face : operators_.space.faces_where([](const auto& side) {
         return side.fixes_velocity() || side.type == BoundaryType::slip;
       })) {
    for (const auto& point : face->points) {
      point.test(point.pressure(pressure) * point.normal, load_);
    }
  }
}

template <int dim>
Vector VelocityStep<dim>::extra_acceleration(const Vector& u, double time) {
  const Space<dim>& space = operators_.space;
  Vector load = space.zero_velocity();
  for (const auto& term : momentum_.extra_terms) {
    term->prepare(u, time);
    for (const Batch<dim>& batch : space.batches) {
      CellField<dim, dim> field(batch, u);
      term->integrate(batch, field);
      field.add_to(batch, load);
    }
  }
  scale(load, -1);
  for (const auto& term : momentum_.extra_terms) {
    term->add_load(load);
  }
  Vector acceleration = space.zero_velocity();
  solve_mass(space, load, acceleration, operators_.solver_settings.tolerance, "extra terms'");
  return acceleration;
}

template <int dim>
CoupledSolver<dim>& VelocityStep<dim>::coupled_solver() {
  if (!coupled_) {
    coupled_.emplace(momentum_, operators_.closed, operators_.outlets, operators_.mass_solver(),
                     operators_.solver_settings, profile_);
  }
  was_coupled_ = true;
  coupled_->set_outlet_law(flow_.outlets().law());
  return *coupled_;
}

template class VelocityStep<2>;
template class VelocityStep<3>;

}  // namespace efflux
