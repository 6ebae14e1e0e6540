#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/schemes/integrators/energy.h>
#include <efflux/schemes/integrators/pressure_correction.h>

namespace efflux {

template <int dim>
PressureCorrection<dim>::PressureCorrection(const IntegratorContext<dim>& context,
                                            std::unique_ptr<Scheme<dim>> scheme)
    : context_(context), scheme_(std::move(scheme)) {
  flow_.choose_pressures(context.settings.reports_balanced ? balanced_ : pressure_, balanced_);
  flow_.energy = [this] {
    return proof_energy(flow_, {chi_, grad_div_, increment_mass_}, context_.settings.order);
  };
}

template <int dim>
void PressureCorrection<dim>::build_solvers() {
  operators_.elliptic_solver(increment_mass_, "pressure increment")
      .expect_solves_until(context_.end_time);
  operators_.mass_solver();
}

template <int dim>
void PressureCorrection<dim>::start() {
  build_solvers();
  lifting_.decide();
  take_given_level(start_values(operators_, flow_));
  flow_.outlets().take_given_level(flow_.velocity());
  flow_.refresh();
  project_given_level();
}

template <int dim>
void PressureCorrection<dim>::resume() {
  build_solvers();
  lifting_.resume();
}

template <int dim>
void PressureCorrection<dim>::take_given_level(StartValues values) {
  pressure_[0] = balanced_[0] = std::move(values.pressure);
  push(flow_.velocities(), values.velocity);
}

template <int dim>
void PressureCorrection<dim>::project_given_level() {
  Vector projected = flow_.space.zero_pressure();
  operators_.mass_solver().solve(flow_.divergence(), projected);
  push(projected_divergence_, projected);
  lifting_.restart();
}

template <int dim>
void PressureCorrection<dim>::advance(double step, double time) {
  const State& state = flow_.state();
  const bool is_second_order = context_.settings.order == 2;
  const bool is_last = time >= context_.end_time * (1 - 1e-13);
  if (operators_.problem.starts_from_exact() && is_second_order && state.step_number == 0 &&
      !is_last) {
    take_given_level(exact_values(operators_, step));
    flow_.finish_given_step(step, step);
    project_given_level();
    return;
  }

  // Checkpoints of the first formats have no spacings.
  const double last_step = state.spacings[0] > 0 ? state.spacings[0] : state.step;
  const Bdf bdf(is_second_order && last_step > 0 ? std::vector{step, last_step}
                                                 : std::vector{step});
  flow_.begin_step(bdf, time);
  Vector& velocity =
      guard_.solve({[&](Vector& p) { return solve_split(bdf, step, time, p); },
                    [&](Vector& p) -> Vector& { return solve_coupled(bdf, step, time, p); },
                    [&] { project_levels(bdf, time); }},
                   next_balanced_);

  push(flow_.velocities(), velocity);
  push(pressure_, next_pressure_);
  push(balanced_, next_balanced_);
  add(gauge_[0], -1, next_projected_divergence_);
  push(increment_, next_increment_);
  push(projected_divergence_, next_projected_divergence_);
  older_step_over_beta_ = std::exchange(step_over_beta_, 1 / bdf.leading);
  lifting_.accept();
  flow_.finish_step(step, time);
}

template <int dim>
Vector* PressureCorrection<dim>::solve_split(const Bdf& bdf, double step, double time,
                                             Vector& balanced) {
  Vector& velocity = solve_velocity(bdf, time);
  flow_.examine(velocity, step);
  if (guard_.rejects(velocity, bdf, time)) {
    return nullptr;
  }
  solve_increment(bdf, time);
  if (!flow_.outlets().empty()) {
    add_outlet_increments(bdf, velocity);
  }
  project_divergence(bdf, time);
  update_pressure(bdf, balanced);
  if (guard_.is_taking_back() && increment_mass_ == 0) {
    update_wall_pressure(bdf);
  }
  return &velocity;
}

/// phi# = sum_j a_j (tau / beta)_{k-j} phi^{k-j}
template <int dim>
std::vector<double> PressureCorrection<dim>::increment_weights(const Bdf& bdf) const {
  std::vector<double> weights = bdf.history;
  for (unsigned j = 0; j < weights.size(); ++j) {
    weights[j] *= j == 0 ? step_over_beta_ : older_step_over_beta_;
  }
  return weights;
}

/// Where the increment is given, the scheme's own boundary term does that already.
template <int dim>
void PressureCorrection<dim>::impose_outlet_pressures(const Bdf& bdf, Vector pressures) {
  if (!increment_is_given()) {
    add(pressures, 1, flow_.outlets().past_increments(increment_weights(bdf)));
  }
  flow_.outlets().impose(pressures);
}

/// In place of all four steps.
template <int dim>
Vector& PressureCorrection<dim>::solve_coupled(const Bdf& bdf, double step, double time,
                                               Vector& balanced) {
  flow_.outlets().impose(flow_.outlets().law().rest);
  context_.velocity_step.prepare(bdf, time, flow_.space.zero_pressure());
  balanced = balanced_[0];
  Vector& velocity = context_.velocity_step.solve_coupled(time, balanced);
  flow_.examine(velocity, step);
  lifting_.lift(time, next_increment_);  // only so that it keeps up with g
  next_pressure_ = balanced;
  next_increment_ = next_projected_divergence_ = flow_.space.zero_pressure();
  return velocity;
}

/// A level stands for u - (tau / beta) grad phi. Of that gradient, the projection finds all but
/// what comes from the values that phi was given on the natural boundary.
template <int dim>
void PressureCorrection<dim>::project_levels(const Bdf& bdf, double time) {
  context_.velocity_step.project_levels(bdf, time, [&](unsigned level, Vector& load) {
    if (increment_is_given() && level < increment_.size()) {
      scratch_ = increment_[level];
      scale(scratch_, bdf.leading * (level == 0 ? step_over_beta_ : older_step_over_beta_));
      operators_.natural.add_scheme_terms(boundary_stress(0), increment_[0], &scratch_, load);
    }
  });
  for (Levels* const levels : {&increment_, &projected_divergence_}) {
    std::fill(levels->begin(), levels->end(), flow_.space.zero_pressure());
  }
}

/// Step 1.
template <int dim>
Vector& PressureCorrection<dim>::solve_velocity(const Bdf& bdf, double time) {
  Vector& phi_sharp = scratch_;
  set_combination(phi_sharp, increment_weights(bdf), increment_);
  impose_outlet_pressures(bdf, flow_.outlets().pressures());
  combine(predicted_pressure_, 1, pressure_[0], 1, phi_sharp);
  Vector& load = context_.velocity_step.prepare(bdf, time, predicted_pressure_, grad_div_);
  {
    // Lifting puts <phi# - phi_Gamma, v . n> on the left.
    const Timed timed(context_.profile[Task::right_side]);
    lifting_.lift(time, next_increment_);
    add(phi_sharp, -1, next_increment_);
    operators_.natural.add_scheme_terms(
        boundary_stress(context_.velocity_step.viscosity_factor() / bdf.leading), increment_[0],
        increment_is_given() ? &phi_sharp : nullptr, load);
  }
  return context_.velocity_step.solve(time);
}

/// Step 2.
template <int dim>
void PressureCorrection<dim>::solve_increment(const Bdf& bdf, double time) {
  const Timed timed(context_.profile[Task::pressure_increment]);
  scratch_ = flow_.divergence();
  scale(scratch_, -bdf.leading);
  // A check of the splitting error may have solved this very problem.
  if (increment_mass_ == 0 && flow_.has_divergence_potential() &&
      ranks::max(largest_magnitude(next_increment_)) == 0) {
    add(next_increment_, -bdf.leading, flow_.divergence_potential());
    operators_.closed.remove_means(next_increment_);
    return;
  }
  const double size = flow_.pressure_scale();
  flow_.iterations.pressure += increment_mass_ == 0
                                   ? operators_.solve_poisson(scratch_, next_increment_, time, size)
                                   : operators_.elliptic_solver(increment_mass_)
                                         .solve(scratch_, next_increment_, time, size);
  operators_.closed.remove_means(next_increment_);
}

/// The rest of step 2: each outlet's P meets its law at the flow rate of the corrected velocity.
template <int dim>
void PressureCorrection<dim>::add_outlet_increments(const Bdf& bdf, const Vector& velocity) {
  Outlets<dim>& outlets = flow_.outlets();
  Vector rates = operators_.outlets.rates(velocity);
  add(rates, -1, outlets.modes().tested(flow_.divergence()));
  if (increment_is_given()) {
    add(rates, -1 / bdf.leading, outlets.modes().form_with(next_increment_));
  }
  outlets.settle(outlets.pressures(), rates, bdf.leading, next_increment_);
  if (grad_div_ > 0) {  // so that the balanced pressure has the new P
    Vector lag = outlets.past_increments(increment_weights(bdf));
    combine(lag, 1, outlets.increments(), -1, lag);
    outlets.modes().add_fields(lag, predicted_pressure_);
  }
}

/// Step 3.
template <int dim>
void PressureCorrection<dim>::project_divergence(const Bdf& bdf, double time) {
  const Timed timed(context_.profile[Task::divergence_projection]);
  set_zero(next_projected_divergence_, flow_.divergence().size());
  // An error here reaches a pressure with this weight.
  if (const double weight = chi() + grad_div_ * bdf.leading; weight > 0) {
    operators_.mass_solver().solve(flow_.divergence(), next_projected_divergence_, time,
                                   flow_.pressure_scale() / weight);
  }
}

/// Step 4.
template <int dim>
void PressureCorrection<dim>::update_pressure(const Bdf& bdf, Vector& balanced) {
  Vector& pressure = next_pressure_;
  combine(pressure, 1, pressure_[0], 1, next_increment_);
  add(pressure, -chi(), next_projected_divergence_);
  operators_.closed.remove_means(pressure);
  if (grad_div_ == 0) {
    balanced = pressure;
    return;
  }
  // p^k + phi# - alpha l^2 Pi div Du, where step 3 has already projected each level.
  combine(balanced, 1, predicted_pressure_, -grad_div_ * bdf.leading, next_projected_divergence_);
  for (unsigned j = 0; j < bdf.history.size(); ++j) {
    add(balanced, grad_div_ * bdf.history[j], projected_divergence_[j]);
  }
  operators_.closed.remove_means(balanced);
}

/// The walls feel p + phi#. The coupled step leaves no increments for phi# to extrapolate, so the
/// forces would lag by a step. They get the new increment in its place.
template <int dim>
void PressureCorrection<dim>::update_wall_pressure(const Bdf& bdf) {
  set_combination(scratch_, increment_weights(bdf), increment_);
  combine(scratch_, 1, next_increment_, -1, scratch_);
  context_.velocity_step.add_to_wall_forces(scratch_);
}

template <int dim>
std::optional<typename Scheme<dim>::Advice> PressureCorrection<dim>::advice(double step) const {
  const double length = flow_.space.sizes.domain_length;
  if (increment_mass_ > 0 && increment_mass_ * std::pow(20 * length, 2) < 1) {
    return {
        {"Scheme/Length is over 20 times the domain's, which may lock the velocity and fill "
         "the pressure with noise. Set it to " +
             to_text(length, 2) + " or less.",
         true}};
  }
  if (flow_.surface() != nullptr && increment_mass_ == 0) {
    return {
        {"with a free surface this scheme is of first order at best, since it holds the pressure's "
         "increment at 0 there. Set Scheme/Name to coupled or grad-div.",
         true}};
  }
  return scheme_->advice(step);
}

template <int dim>
std::vector<std::string> PressureCorrection<dim>::remedies_for_instability() const {
  std::vector<std::string> remedies;
  if (context_.settings.rotational_factor > 1) {
    remedies.emplace_back("Scheme/Rotational factor = 1");
  }
  remedies.emplace_back(grad_div_ == 0 ? "Scheme/Name = grad-div" : "Scheme/Name = coupled");
  return remedies;
}

template <int dim>
std::string PressureCorrection<dim>::remedy_for_lost_mass() const {
  if (increment_mass_ > 0) {
    return "set Scheme/Length to about the domain's, " +
           to_text(flow_.space.sizes.domain_length, 2);
  }
  return increment_is_given() ? "refine the mesh at the natural boundary" : "";
}

template class PressureCorrection<2>;
template class PressureCorrection<3>;

}  // namespace efflux
