#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/flow/solvers/velocity_solver.h>
#include <efflux/flow/start_values.h>
#include <efflux/steady/steady_search.h>

#include <boost/format.hpp>

namespace efflux {
namespace {

/// The relative error at which a stage on the way counts as solved.
constexpr double stage_tolerance = 0.02;
/// Where the viscosity varies, a change below this need not lower the residual.
constexpr double modest_change = 0.3;
constexpr std::size_t most_steps_on_the_way = 12;  ///< at one stage
constexpr std::size_t most_steps_at_the_ends = 80;
constexpr std::size_t most_steps = 400;

}  // namespace

template <int dim>
std::array<Vector, 3> SteadySearch<dim>::data_at(double time) const {
  Vector u = flow_.space.zero_velocity();
  flow_.space.constraints.impose(u, time);
  Vector load = flow_.space.zero_velocity();
  flow_.body_force.add_load(time, load);
  flow_.natural_boundary.add_traction(time, load);
  return {u, load, equations_.impedances()};
}

template <int dim>
auto SteadySearch<dim>::advice(double /*step*/) const
    -> std::optional<typename Scheme<dim>::Advice> {
  const double end = context_.end_time;
  const auto last = data_at(end);
  auto earlier = data_at(end * M_PI / 4);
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
  const StartValues values = start_values(context_.operators);
  flow_.velocities()[0] = values.velocity;
  pressure_[0] = values.pressure;
  flow_.refresh();
}

template <int dim>
void SteadySearch<dim>::start_again() {
  State& state = flow_.state();
  state.time = state.step = 0;
  state.spacings = {};
  path_.forget();
  earlier_steps_ = newton_steps_;
  error_ = 1;
  is_solved_ = false;
  flow_.refresh();
}

template <int dim>
FlowVector SteadySearch<dim>::unknowns() {
  Outlets<dim>& outlets = flow_.outlets();
  outlets.begin_step(nullptr, context_.end_time);
  FlowVector x{flow_.velocity(), pressure_[0], outlets.pressures()};
  add(x.outlets, -1, outlets.law().rest);
  equations_.impose(x.velocity);
  return x;
}

template <int dim>
void SteadySearch<dim>::keep(const FlowVector& x) {
  flow_.velocities()[0] = x.velocity;
  pressure_[0] = x.pressure;
  Vector pressures = flow_.outlets().law().rest;
  add(pressures, 1, x.outlets);
  flow_.outlets().propose(pressures);
  flow_.outlets().accept(x.velocity);
  flow_.examine(x.velocity, 0);
}

template <int dim>
FlowVector SteadySearch<dim>::linearize() {
  FlowVector x = unknowns();
  equations_.inertia = 1;
  equations_.dual_stress = nullptr;
  equations_.linearize(x);
  return x;
}

template <int dim>
double SteadySearch<dim>::error() {
  const FlowVector x = linearize();
  const FlowScales scales(equations_, x);
  const double size = system_.solve(x, equations_.linearize(x), scales, 0.1).size;
  system_.release();
  return size == 0 ? 0 : size / scales.velocity_norm;
}

template <int dim>
void SteadySearch<dim>::start_from_rest() {
  Vector relative = flow_.velocity();  // a fluid that glides rests in the frame of its mean
  translations_.remove_mean(relative);
  add(flow_.velocities()[0], -1, relative);
  pressure_[0] = flow_.space.zero_pressure();
  path_.begin();
  error_ = 1;
  dual_stress_.reset();
  last_change_.clear();
  system_.expire();
}

/// A step leaves an error of about the square of its own, so its solve need be no better.
template <int dim>
double SteadySearch<dim>::linear_accuracy() const {
  constexpr double roughest = 0.02;
  if (error_ < tolerance_ && path_.inertia() == 1) {
    return 0.1;  // the step only confirms that
  }
  return path_.inertia() < 1 ? roughest
                             : std::min(roughest, std::max(error_, 0.3 * tolerance_ / error_));
}

/// The Stokes flow that the first data gave may be far from the one that has its own data.
template <int dim>
void SteadySearch<dim>::watch_for_feedback() {
  auto data = data_at(context_.end_time);
  const bool has_changed = ranks::max(last_data_ && data != *last_data_ ? 1 : 0) > 0;
  last_data_ = std::move(data);
  if (has_changed && !std::exchange(has_feedback_, true) && path_.has_begun()) {
    path_.begin();
  }
}

/// Data that answer the flow lag it by a step. Aitken's factor, which is the secant method along
/// the corrections, keeps that from oscillating.
template <int dim>
double SteadySearch<dim>::relaxation(const Correction& correction) {
  Vector before = std::exchange(last_change_, correction.change.velocity);
  if (!has_feedback_ || before.empty()) {
    return 1;
  }
  if (path_.inertia() > 0 && path_.steps_at_stage() == 0) {
    return last_damping_;
  }
  const Nodes& nodes = flow_.space.velocity_nodes;
  Vector fall;
  combine(fall, 1, before, -1, last_change_);
  const double factor = last_damping_ * nodes.dot(before, fall) / nodes.dot(fall, fall);
  return factor > 0 ? std::min(factor, 1.0) : last_damping_;
}

template <int dim>
auto SteadySearch<dim>::line_search(const FlowVector& x, const FlowScales& scales,
                                    const Correction& correction) -> Trial {
  Trial trial{{}, {}, relaxation(correction), 0, scales.velocity_norm, 0, false};
  // A stage that needs much damping is too far from the last. Stokes flow has none before it.
  const bool is_stokes = path_.inertia() == 0;
  const double least_damping = trial.damping * (is_stokes ? 1e-9 : path_.has_begun() ? 0.2 : 0.05);
  for (;; trial.damping /= 2) {
    trial.x = x;
    add(trial.x, trial.damping, correction.change);
    trial.residual = equations_.residual(trial.x);
    if (correction.size > 0) {
      trial.contraction = system_.measure(trial.residual) / correction.residual_size;
      trial.norm = std::max(scales.velocity_norm, FlowScales(equations_, trial.x).velocity_norm);
      trial.change = correction.size / trial.norm;
    }
    // A step with a dual stress is no descent, and needs none to converge.
    const bool is_trusted = fluid_.viscosity_law && (is_stokes || trial.change < modest_change);
    trial.is_acceptable =
        std::isfinite(trial.contraction + correction.size) &&
        (trial.contraction < 1 - trial.damping / 4 || trial.change <= tolerance_ || is_trusted);
    if (trial.is_acceptable || trial.damping / 2 < least_damping) {
      last_damping_ = trial.damping;
      return trial;
    }
  }
}

template <int dim>
void SteadySearch<dim>::print_step(const Correction& correction, const Trial& trial,
                                   const Imbalance& imbalance) const {
  const double inertia = path_.inertia();
  const std::string stage = inertia == 0 || !fluid_.convection ? "Stokes flow"
                            : inertia == 1                     ? "full Re"
                                           : to_text(100 * inertia, 3) + " % of Re";
  const std::string remark = !trial.is_acceptable ? ", rejected"
                             : trial.damping < 1  ? ", damped to " + to_text(trial.damping, 2)
                                                  : "";
  log::line(str(boost::format("Newton    %-3d %-15s residual %.1e, change %.1e, %d iteration%s%s") %
                newton_steps_ % stage % imbalance.forces % trial.change % correction.iterations %
                (correction.iterations == 1 ? "" : "s") % remark));
}

template <int dim>
void SteadySearch<dim>::advance(double /*step*/, double /*time*/) {
  converges_fast_ = false;
  if (!path_.has_begun() && flow_.space.velocity_nodes.norm(flow_.velocity()) == 0) {
    start_from_rest();
  }
  const FlowVector x = unknowns();
  watch_for_feedback();
  equations_.inertia = path_.inertia();
  equations_.dual_stress = fluid_.viscosity_law ? dual_stress_.values().data() : nullptr;
  const FlowVector residual = equations_.linearize(x);
  require_finite_data(flow_.space.velocity_nodes, residual.velocity, x.velocity);
  const FlowScales scales(equations_, x);
  const Fluid fluid = equations_.fluid();
  const Correction correction =
      system_.solve(x, residual, scales, fixed_accuracy.value_or(linear_accuracy()));
  flow_.iterations.velocity = correction.iterations;

  Trial trial = line_search(x, scales, correction);
  const Imbalance imbalance(equations_, translations_, trial.x, trial.residual, trial.norm);
  const bool is_balanced = imbalance.is_small(tolerance_);
  const bool is_exhausted =
      imbalance.is_rounding && trial.contraction > 0.5 && trial.change < loosest_tolerance;
  const bool is_solved =
      is_balanced && (is_exhausted || (correction.is_solved && trial.change <= tolerance_));
  trial.is_acceptable |= is_solved;
  ++newton_steps_;
  print_step(correction, trial, imbalance);
  if (is_balanced && imbalance.net_force > loosest_tolerance) {
    throw RunError(
        "no steady state was found: the fluid can glide with no wall to resist it, and " +
        to_text(100 * imbalance.net_force, 3) + " % of the force on it is a net one, so " +
        "it would speed up without end. If the force has no mean, refine the mesh");
  }
  if (is_solved && path_.inertia() == 1) {
    is_solved_ = true;
    keep(trial.x);
    conclude();
    return;
  }

  ++flow_.state().step_number;
  // An old factor would hide the residual of cells whose viscosity has fallen far since.
  if (fluid_.viscosity_law && imbalance.forces > 1e-3) {
    system_.expire();
  }
  if (newton_steps_ - earlier_steps_ >= most_steps) {
    give_up(correction);
  }
  const bool is_on_the_way = path_.inertia() > 0 && error_ > stage_tolerance;
  if (trial.is_acceptable &&
      path_.steps_at_stage() <
          (is_on_the_way && !has_feedback_ ? most_steps_on_the_way : most_steps_at_the_ends)) {
    if (fluid.viscosity_law) {
      dual_stress_.update(fluid, x.velocity, trial.x.velocity);
    }
    go_on(trial, is_solved);
  } else {
    retreat(correction);
  }
}

template <int dim>
void SteadySearch<dim>::go_on(const Trial& trial, bool is_solved) {
  keep(trial.x);
  // By the quadratic model, contraction = 1 - damping + (that of a whole step) damping^2.
  const double whole = (trial.contraction - 1 + trial.damping) / std::pow(trial.damping, 2);
  // In a fluid that thins, that tells more of the viscosity than of the stride.
  const double contraction = fluid_.viscosity_law ? std::min(whole, 3 * trial.change) : whole;
  path_.count_step(is_solved ? 0 : std::max(contraction, 0.0));
  const bool is_quadratic =
      !has_feedback_ &&
      (!fluid_.viscosity_law || (trial.contraction < 0.1 && trial.change < modest_change));
  error_ = (is_quadratic ? trial.contraction : 1) * trial.change;
  converges_fast_ =
      is_quadratic && path_.inertia() == 1 && trial.damping == 1 && trial.contraction < 0.1;
  if (error_ <= stage_tolerance && path_.inertia() < 1) {
    path_velocity_[0] = trial.x.velocity;
    path_pressure_[0] = trial.x.pressure;
    path_.advance(FlowScales(equations_, linearize()).reynolds_number);
    error_ = 1;
    system_.expire();
  }
}

template <int dim>
void SteadySearch<dim>::retreat(const Correction& correction) {
  if (!path_.has_begun()) {
    log::note("Newton's method does not converge from the first guess, so it starts from rest.");
    start_from_rest();
    return;
  }
  if (!path_.retreat()) {
    give_up(correction);
  }
  keep({path_velocity_[0], path_pressure_[0], unknowns().outlets});
  error_ = 1;
  dual_stress_.reset();
  last_change_.clear();
  system_.expire();
}

template <int dim>
void SteadySearch<dim>::give_up(const Correction& correction) {
  const std::string steps =
      std::to_string(newton_steps_) + (newton_steps_ == 1 ? " step" : " steps");
  std::vector<std::string> remedies;
  if (!correction.is_solved && system_.preconditioner_name() != "direct") {
    remedies.emplace_back(
        "the linear solves did not converge, so try Solver/Steady solver = direct");
  }
  if (path_.reached() < 0 || !fluid_.convection) {
    remedies.emplace_back(
        "check that a wall resists every force and pressure that drives the fluid, "
        "since it would otherwise speed up without end");
    if (fluid_.viscosity_law) {
      remedies.emplace_back("bound the viscosity, and let the stress rise with the shear rate");
    }
    throw RunError("no steady state was found in " + steps + " of Newton's method, not even for " +
                   "Stokes flow, at a Reynolds number of 0. To go on, " +
                   joined(remedies, "; or "));
  }
  keep({path_velocity_[0], path_pressure_[0], unknowns().outlets});
  const FlowScales scales(equations_, linearize());
  remedies.insert(
      remedies.end(),
      {"refine the mesh, since steady flows often end where it no longer resolves them",
       "set Problem/Steady = false, and give that run's directory to Problem/Start from if "
       "it settles"});
  throw RunError(
      "no steady state was found: in " + steps + ", Newton's method followed the flow up to " +
      to_text(100 * path_.reached(), 3) + " % of its Reynolds number, which is Re = " +
      to_text(path_.reached() * scales.reynolds_number, 3) + " " + scales.reynolds_basis() +
      ", and got no further. To go on, " + joined(remedies, "; or "));
}

template <int dim>
void SteadySearch<dim>::conclude() {
  const double end = context_.end_time;
  // The forces on the walls are the residual of a step, so this sets up one of infinite length.
  context_.velocity_step.prepare(Bdf({HUGE_VAL}), end, pressure_[0]);
  flow_.finish_step(end, end);
}

template class SteadySearch<2>;
template class SteadySearch<3>;

}  // namespace efflux
