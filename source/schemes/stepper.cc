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
      is_closed_(space.boundaries.is_closed()),
      natural_(space),
      momentum_(space),
      velocity_solver_(momentum_, solver_settings, profile_),
      increment_solver_("pressure increment", Forms<dim>::pressure_matrix(space, increment_mass, 1),
                        fixed_increment_nodes(),
                        poisson_method(solver_settings, space.pressure_nodes, dim),
                        solver_settings),
      mass_solver_("divergence", Forms<dim>::pressure_matrix(space, 1, 0), {},
                   mass_method(solver_settings, space.pressure_nodes, dim), solver_settings),
      node_volumes_(space.zero_pressure()) {
  const ScalarField<dim> one = [](const Point<dim>&, double) { return 1; };
  Forms<dim>::add_source(space, one, 0, node_volumes_);
  space.pressure_nodes.assemble(node_volumes_);
}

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

    momentum_.terms = {bdf.leading(), fluid.viscosity,
                       fluid.form == ViscousForm::traction ? fluid.viscosity : 0,
                       bdf.leading() * grad_div, fluid.convection};
    combine(next_.velocity, bdf.extrapolation[0], u, bdf.extrapolation[1], u_old);
    if (fluid.convection) {
      momentum_.set_wind(next_.velocity);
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
    if (problem_.body_force) {
      Forms<dim>::add_source(space_, problem_.body_force, time, load_);
    }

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
  pressure_norm_ = space_.pressure_nodes.norm(state_.pressure);
  if (!std::isfinite(next_.measures.norm_square + pressure_norm_)) {
    throw SolveError("the velocity solve met a value that is not finite");
  }
  // No flow that means anything crosses this many cells in a step.
  const double absurd = problem_.fluid.convection ? 1e5 : 1e8;
  if (const double cfl = step * next_.measures.cells_per_time; cfl > absurd) {
    throw SolveError("the velocity has diverged: the CFL number is " + to_text(cfl, 2));
  }
  if (is_closed_) {
    // No pressure can undo a net flux through the walls.
    add(divergence_, -next_.measures.net_outflow / space_.sizes.volume, node_volumes_);
  }
}

/// Step 2.
template <int dim>
void Stepper<dim>::solve_increment(const Bdf& bdf, double time) {
  const Timed timed(profile_["pressure_increment"]);
  scratch_ = divergence_;
  scale(scratch_, -bdf.leading());
  iterations_.pressure = increment_solver_.solve(scratch_, next_.increment, time, pressure_norm_);
  remove_mean(next_.increment);
}

/// Step 3.
template <int dim>
void Stepper<dim>::project_divergence(const Bdf& bdf, double time) {
  const Timed timed(profile_["divergence_projection"]);
  set_zero(next_.projected_divergence, divergence_.size());
  // An error here reaches a pressure with this weight.
  if (const double weight = chi + grad_div * bdf.leading(); weight > 0) {
    mass_solver_.solve(divergence_, next_.projected_divergence, time, pressure_norm_ / weight);
  }
}

/// Step 4.
template <int dim>
void Stepper<dim>::update_pressure(const Bdf& bdf) {
  add(state_.pressure, 1, next_.increment);
  add(state_.pressure, -chi, next_.projected_divergence);
  add(state_.gauge, -1, next_.projected_divergence);
  remove_mean(state_.pressure);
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
  remove_mean(balanced);
}

template <int dim>
bool Stepper<dim>::is_lifted(const BoundaryCondition<dim>& condition) const {
  return increment_is_given() && condition.traction && settings_.lifting != "off" &&
         (condition.type == BoundaryType::pressure || state_.lifts_tractions);
}

template <int dim>
std::vector<unsigned> Stepper<dim>::fixed_increment_nodes() const {
  if (increment_mass > 0) {
    return {};
  }
  // A closed domain leaves a constant free, so one node is held.
  return is_closed_ ? space_.pressure_nodes.one_free_node() : natural_.nodes();
}

template <int dim>
void Stepper<dim>::remove_mean(Vector& pressure) const {
  if (is_closed_) {
    const double mean = space_.pressure_nodes.dot(pressure, node_volumes_) / space_.sizes.volume;
    for (double& value : pressure) {
      value -= mean;
    }
  }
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
