#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/schemes/stepper.h>

namespace efflux {
namespace {

/// Makes `newest` level k of a pair, and leaves it the old level k - 1 as scratch.
void push(std::array<Vector, 2>& levels, Vector& newest) {
  levels[1].swap(levels[0]);
  levels[0].swap(newest);
}

}  // namespace

template <int dim>
Stepper<dim>::Stepper(const Problem<dim>& problem, const Space<dim>& space,
                      const Scheme<dim>& scheme, const SchemeSettings& settings,
                      const SolverSettings& solver_settings)
    : chi(settings.rotational_factor * scheme.rotational_weight()),
      grad_div(scheme.grad_div_weight()),
      increment_mass(scheme.increment_mass()),
      problem_(problem),
      space_(space),
      scheme_(scheme),
      settings_(settings),
      solver_settings_(solver_settings),
      natural_(space),
      body_force_(space, problem.body_force),
      closed_(space),
      mass_balance_(space),
      momentum_(space),
      velocity_solver_(momentum_, solver_settings, profile_),
      increment_solver_(make_solver("pressure increment", increment_mass)),
      mass_solver_("divergence", Forms<dim>::pressure_matrix(space, 1, 0), {},
                   mass_method(solver_settings, space.pressure_nodes, dim), solver_settings) {}

template <int dim>
void Stepper<dim>::advance(double step, double time) {
  const Bdf bdf = settings_.order == 1 || state_.step == 0 ? Bdf::first_order(step)
                                                           : Bdf::second_order(step, state_.step);
  lift_boundary_increment(time);
  solve_velocity(bdf, time);
  measure_divergence(next_.velocity, step);
  solve_increment(bdf, time);
  project_divergence(bdf, time);
  update_pressure(bdf);

  push(state_.velocity, next_.velocity);
  push(state_.increment, next_.increment);
  push(state_.projected_divergence, next_.projected_divergence);
  state_.step_over_beta = {1 / bdf.leading(), state_.step_over_beta[0]};
  state_.step = step;
  state_.time = time;
  ++state_.step_number;
  measures_ = next_.measures;
  measure_mass_flows();
  is_computed_ = true;
}

/// phi_Gamma = -(g^{k+1} - g^k) . n where g is lifted, and 0 elsewhere.
template <int dim>
void Stepper<dim>::lift_boundary_increment(double time) {
  const Timed timed(profile_["right_side"]);
  const auto lifted = [this](const BoundaryCondition<dim>& side) { return is_lifted(side); };
  set_zero(next_.increment, state_.pressure.size());
  for (unsigned patch = 0; patch < space_.boundaries.size(); ++patch) {
    if (lifted(space_.boundaries[patch])) {
      combine(next_.increment, 1, natural_.normal_load(time, lifted), -1,
              natural_.normal_load(state_.time, lifted));
      return;
    }
  }
}

/// Step 1.
template <int dim>
void Stepper<dim>::solve_velocity(const Bdf& bdf, double time) {
  {
    const Timed timed(profile_["right_side"]);
    const Fluid& fluid = problem_.fluid;
    const auto& [u, u_old] = state_.velocity;
    const auto& [phi, phi_old] = state_.increment;

    momentum_.terms = {bdf.leading(),
                       fluid.viscosity,
                       fluid.form == ViscousForm::traction ? fluid.viscosity : 0,
                       bdf.leading() * grad_div,
                       fluid.convection,
                       state_.penalty.weight > 0};
    combine(next_.velocity, bdf.extrapolation[0], u, bdf.extrapolation[1], u_old);
    if (fluid.convection) {
      momentum_.set_wind(next_.velocity);
    }
    if (momentum_.terms.penalty) {
      momentum_.set_penalty(state_.penalty, next_.velocity);
    }
    if (settings_.artificial_viscosity > 0) {
      momentum_.set_artificial_viscosity(settings_.artificial_viscosity, u);
    }

    // phi# = sum_j a_j (tau / beta)_{k-j} phi^{k-j}
    Vector& phi_sharp = scratch_;
    combine(phi_sharp, bdf.history[0] * state_.step_over_beta[0], phi,
            bdf.history[1] * state_.step_over_beta[1], phi_old);
    combine(predicted_pressure_, 1, state_.pressure, 1, phi_sharp);
    combine(history_, bdf.history[0], u, bdf.history[1], u_old);
    Forms<dim>::momentum_load(space_, history_, grad_div, predicted_pressure_, load_);
    body_force_.add_load(time, load_);

    // Lifting puts <phi# - phi_Gamma, v . n> on the left.
    add(phi_sharp, -1, next_.increment);
    natural_.add_load(scheme_, time, 1 / bdf.leading(), phi,
                      increment_is_given() ? &phi_sharp : nullptr, load_);
  }
  iterations_ = {velocity_solver_.solve(load_, time, next_.velocity), 0};
}

template <int dim>
void Stepper<dim>::measure_divergence(const Vector& u, double step) {
  const Timed timed(profile_["divergence"]);
  next_.measures = Forms<dim>::divergence(space_, u, divergence_);
  std::tie(pressure_level_, pressure_spread_) =
      space_.pressure_nodes.mean_and_spread(state_.pressure);
  if (!std::isfinite(next_.measures.norm_square + pressure_spread_)) {
    throw SolveError("the velocity or the pressure is not finite");
  }
  // No flow that means anything crosses this many cells in a step.
  const double absurd = problem_.fluid.convection ? 1e5 : 1e8;
  if (const double cfl = step * next_.measures.cells_per_time; cfl > absurd) {
    throw SolveError("the velocity has diverged: the CFL number is " + to_text(cfl, 2));
  }
  // No pressure can undo a net flux through the walls.
  closed_.remove_totals(divergence_);
}

template <int dim>
double Stepper<dim>::noise_speed() const {
  const auto& sizes = space_.sizes;
  const double uncertainty = std::clamp(1e3 * solver_settings_.tolerance, 1e-5, 1e-2);
  const double error = uncertainty * pressure_spread_ / std::sqrt(space_.n_pressure_unknowns()) +
                       1e-11 * std::abs(pressure_level_);
  const double resistance =
      1 / state_.step + 12 * problem_.fluid.viscosity / std::pow(sizes.gap, 2);
  return error / (resistance * sizes.domain_length);
}

template <int dim>
void Stepper<dim>::measure_mass_flows() {
  const Timed timed(profile_["divergence"]);
  // A trickle through a vent matters little beside a thousand times the flow within.
  const double inner_speed = std::sqrt(measures_.norm_square / space_.sizes.volume);
  mass_flows_ = mass_balance_(velocity(), std::max(noise_speed(), 1e-3 * inner_speed));
}

template <int dim>
double Stepper<dim>::splitting_error() {
  Vector potential = space_.zero_pressure();
  poisson_solver().solve(divergence_, potential);
  return std::sqrt(std::abs(space_.pressure_nodes.dot(potential, divergence_)));
}

/// Step 2.
template <int dim>
void Stepper<dim>::solve_increment(const Bdf& bdf, double time) {
  const Timed timed(profile_["pressure_increment"]);
  scratch_ = divergence_;
  scale(scratch_, -bdf.leading());
  iterations_.pressure =
      increment_mass == 0
          ? solve_poisson(scratch_, next_.increment, time, pressure_spread_)
          : increment_solver_.solve(scratch_, next_.increment, time, pressure_spread_);
  closed_.remove_means(next_.increment);
}

/// Step 3.
template <int dim>
void Stepper<dim>::project_divergence(const Bdf& bdf, double time) {
  const Timed timed(profile_["divergence_projection"]);
  set_zero(next_.projected_divergence, divergence_.size());
  // An error here reaches a pressure with this weight.
  if (const double weight = chi + grad_div * bdf.leading(); weight > 0) {
    mass_solver_.solve(divergence_, next_.projected_divergence, time, pressure_spread_ / weight);
  }
}

/// Step 4.
template <int dim>
void Stepper<dim>::update_pressure(const Bdf& bdf) {
  add(state_.pressure, 1, next_.increment);
  add(state_.pressure, -chi, next_.projected_divergence);
  add(state_.gauge, -1, next_.projected_divergence);
  closed_.remove_means(state_.pressure);
  if (grad_div == 0) {
    state_.balanced_pressure = state_.pressure;
    return;
  }
  // p^k + phi# - alpha l^2 Pi div Du, where step 3 has already projected each level.
  Vector& balanced = state_.balanced_pressure;
  combine(balanced, 1, predicted_pressure_, -grad_div * bdf.leading(), next_.projected_divergence);
  for (unsigned j = 0; j < 2; ++j) {
    add(balanced, grad_div * bdf.history[j], state_.projected_divergence[j]);
  }
  closed_.remove_means(balanced);
}

template <int dim>
bool Stepper<dim>::is_lifted(const BoundaryCondition<dim>& condition) const {
  return increment_is_given() && condition.traction && settings_.lifting != "off" &&
         (condition.type == BoundaryType::pressure || state_.lifts_tractions);
}

template <int dim>
PressureSolver Stepper<dim>::make_solver(const std::string& name, double mass) const {
  check_pressure_solver(solver_settings_, space_.pressure_nodes);
  std::vector<unsigned> fixed;
  if (mass == 0) {
    fixed = closed_.held_nodes();
    fixed.insert(fixed.end(), natural_.nodes().begin(), natural_.nodes().end());
  }
  return {name, Forms<dim>::pressure_matrix(space_, mass, 1), fixed,
          poisson_method(solver_settings_, space_.pressure_nodes, dim), solver_settings_};
}

template <int dim>
PressureSolver& Stepper<dim>::poisson_solver() {
  if (increment_mass > 0 && !own_poisson_solver_) {
    own_poisson_solver_.emplace(make_solver("Poisson", 0));
  }
  return increment_mass > 0 ? *own_poisson_solver_ : increment_solver_;
}

/// Takes the level of the given values out first, since it would loosen the tolerance.
template <int dim>
unsigned Stepper<dim>::solve_poisson(const Vector& right_side, Vector& x,
                                     std::optional<double> time, double scale) {
  const double level = natural_.remove_level(x);
  const unsigned iterations = poisson_solver().solve(right_side, x, time, scale);
  for (double& value : x) {
    value += level;
  }
  return iterations;
}

template <int dim>
void Stepper<dim>::momentum_residual(const std::vector<unsigned>& nodes,
                                     const std::vector<unsigned>& batches, Vector& residual) const {
  residual.resize(load_.size());
  for (const unsigned node : nodes) {
    set_vector_at<dim>(residual, node, -vector_at<dim>(load_, node));
  }
  momentum_.add_part(batches, velocity(), residual);
}

template class Stepper<2>;
template class Stepper<3>;

}  // namespace efflux
