#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/flow/start_values.h>
#include <efflux/schemes/integrators/steady_search.h>

namespace efflux {
namespace {

constexpr unsigned steps_in_round = 10;
// Of the solver, in a step.
constexpr unsigned few_iterations = 6;
constexpr unsigned most_iterations = 100;

}  // namespace

template <int dim>
double SteadySearch<dim>::decay_time() const {
  const auto& sizes = flow_.space.sizes;
  return std::pow(std::min(sizes.gap, 2 * sizes.domain_length) / M_PI, 2) /
         context_.operators.problem.fluid.viscosity;
}

template <int dim>
double SteadySearch<dim>::rounding() const {
  const double spread = flow_.pressure_spread() / std::sqrt(flow_.space.n_pressure_unknowns());
  return spread > 0 ? std::clamp(1e-15 * std::abs(flow_.pressure_level()) / spread, 1e-12, 1e-6)
                    : 1e-12;
}

template <int dim>
auto SteadySearch<dim>::advice(double /*step*/) const
    -> std::optional<typename Scheme<dim>::Advice> {
  const auto data = [this](double time) {
    Vector u = flow_.space.zero_velocity();
    flow_.space.constraints.impose(u, time);
    Vector load = flow_.space.zero_velocity();
    flow_.body_force.add_load(time, load);
    flow_.natural_boundary.add_traction(time, load);
    return std::array{u, load};
  };
  const double end = context_.end_time;
  const auto last = data(end);
  auto earlier = data(end * M_PI / 4);
  for (unsigned i = 0; i < last.size(); ++i) {
    add(earlier[i], -1, last[i]);
    if (ranks::max(largest_magnitude(earlier[i])) > 1e-6 * ranks::max(largest_magnitude(last[i]))) {
      return {
          {"the data change with time, so the flow has no steady state. The result is that "
           "for the data at Time/End time = " +
               to_text(end) + ".",
           true}};
    }
  }
  return {};
}

template <int dim>
void SteadySearch<dim>::start() {
  const auto& sizes = flow_.space.sizes;
  StartValues values = start_values(context_.operators);
  flow_.velocities()[0] = values.velocity;
  pressure_[0] = values.pressure;
  flow_.refresh();

  const double time = context_.end_time;
  flow_.outlets().begin_step(nullptr, time);
  flow_.space.constraints.impose(values.velocity, time);
  const double acceleration = flow_.body_force.largest(time) +
                              flow_.natural_boundary.driving_traction(time) / sizes.domain_length;
  const double width = std::min(sizes.gap, sizes.domain_width);
  const double given = ranks::max(largest_magnitude(values.velocity));
  const double speed = given + std::sqrt(acceleration * width);
  const Fluid& fluid = context_.operators.problem.fluid;
  const double driven = acceleration * std::pow(sizes.domain_length, 2) / fluid.viscosity;
  greatest_norm_ =
      fluid.viscosity_law ? HUGE_VAL : (1e3 * given + 10 * driven) * std::sqrt(sizes.volume);
  first_step_ = 100 * decay_time();
  if (fluid.convection && speed > 0) {
    first_step_ = std::min(first_step_, width / (4 * speed));
  }
  pseudo_step_ = first_step_;
  ceiling_ = decay_time();
  last_change_ = 1e-3;  // the first step has a poor guess of its scales, and must be accurate
}

template <int dim>
Vector& SteadySearch<dim>::prepare(double time) {
  flow_.outlets().begin_step(nullptr, time);
  return context_.velocity_step.prepare(Bdf({pseudo_step_}), time, flow_.space.zero_pressure());
}

template <int dim>
double SteadySearch<dim>::change_between(const Vector& before, const Vector& after,
                                         Vector& difference) const {
  const Nodes& nodes = flow_.space.velocity_nodes;
  combine(difference, 1, after, -1, before);
  // Fluid at rest under a force has only rounding errors for a velocity.
  const double noise = flow_.noise_speed(pseudo_step_) * std::sqrt(nodes.n_global);
  const double change = nodes.norm(difference) - 1e-8 * noise;
  return change <= 0 ? 0 : change / std::max(nodes.norm(after), noise);
}

template <int dim>
bool SteadySearch<dim>::take_pseudo_step(double time) {
  Vector u = flow_.velocity();
  Vector p = pressure_[0];
  const Vector& load = prepare(time);
  const Outcome outcome = context_.velocity_step.coupled_solver().improve(
      load, time, u, p, std::min(last_change_, 0.1) / 10, most_iterations);
  flow_.iterations.velocity += outcome.iterations;
  if (outcome.converged()) {
    Vector difference;
    last_change_ = change_between(flow_.velocity(), u, difference);
    push(flow_.velocities(), u);
    push(pressure_, p);
  }
  return outcome.converged();
}

template <int dim>
void SteadySearch<dim>::make_steps_easier() {
  // Where much shorter steps have not helped, it is not the convection that is hard.
  if (pseudo_step_ > first_step_ / 6 || !context_.velocity_step.coupled_solver().strengthen()) {
    pseudo_step_ /= 2;
    ceiling_ = std::max(pseudo_step_, ceiling_ / 4);
    anderson_.forget();
  }
}

template <int dim>
void SteadySearch<dim>::watch_progress(double change, double taken_step) {
  constexpr unsigned patience = 40;
  log::status("round " + std::to_string(flow_.state().step_number) + ": u changes by " +
              to_text(change, 2) + ", with " + std::to_string(flow_.iterations.velocity) +
              " iterations and pseudo-time steps of " + to_text(taken_step, 3));
  const double norm = std::sqrt(flow_.measures().norm_square);
  const double rate = change * norm / taken_step;
  if (best_rate_ == 0 || rate < best_rate_ / 2) {
    best_rate_ = rate;
    idle_rounds_ = 0;
  }
  // Beside a speed that has run away, any change would look small.
  if (++idle_rounds_ > patience || norm > greatest_norm_) {
    throw RunError("no steady state was found: after " + std::to_string(flow_.state().step_number) +
                   " rounds the velocity still changes by " + to_text(100 * change, 2) +
                   " % in each, and no longer settles. The flow may oscillate, or speed up without "
                   "end. To see which, set Problem/Steady = false");
  }
}

template <int dim>
void SteadySearch<dim>::advance(double step, double time) {
  const double tolerance = std::min(context_.operators.solver_settings.tolerance, 1e-4);
  // A step shows only this share of the slowest error.
  const double goal = std::max(tolerance * std::min(1.0, pseudo_step_ / decay_time()), rounding());
  ++flow_.state().step_number;
  const Vector first = flow_.velocity();
  const double taken_step = pseudo_step_;
  bool is_easy = true;
  for (unsigned taken = 0; taken < steps_in_round && is_easy; ++taken) {
    is_easy = take_pseudo_step(time);
    if (is_easy && last_change_ <= goal) {
      try_to_finish(step, time, goal);
      if (flow_.state().time > 0) {
        return;
      }
    }
  }
  Vector difference;
  const double change = change_between(first, flow_.velocity(), difference);
  if (!is_easy) {
    make_steps_easier();
  } else if (flow_.iterations.velocity < few_iterations * steps_in_round &&
             pseudo_step_ < ceiling_) {
    pseudo_step_ *= 2;
    anderson_.forget();
  } else if (change < 0.1) {
    anderson_.accelerate(difference, flow_.velocities()[0], pressure_[0]);
  } else {
    anderson_.forget();
  }
  flow_.examine(flow_.velocity(), 0);
  watch_progress(is_easy ? change : std::max(change, steps_in_round * last_change_), taken_step);
}

template <int dim>
void SteadySearch<dim>::try_to_finish(double step, double time, double goal) {
  Vector u = flow_.velocity();
  Vector p = pressure_[0];
  // At a large CFL number, a residual understates the smoothest errors by as much.
  const double cfl = std::max(1.0, pseudo_step_ * flow_.measures().cells_per_time);
  Vector& load = prepare(time);
  CoupledSolver<dim>& solver = context_.velocity_step.coupled_solver();
  flow_.iterations.velocity += solver.solve(load, time, u, p, std::max(goal / cfl, 1e-13));
  flow_.outlets().propose(solver.outlet_pressures());
  Vector difference;
  last_change_ = change_between(flow_.velocity(), u, difference);
  push(flow_.velocities(), u);
  push(pressure_, p);
  if (last_change_ <= 3 * goal) {
    --flow_.state().step_number;
    flow_.examine(flow_.velocity(), 0);
    flow_.finish_step(step, time);
  }
}

template class SteadySearch<2>;
template class SteadySearch<3>;

}  // namespace efflux
