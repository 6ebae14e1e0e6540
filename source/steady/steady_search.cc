#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/flow/solvers/velocity_solver.h>
#include <efflux/flow/start_values.h>
#include <efflux/problem/fields.h>
#include <efflux/steady/steady_search.h>
#include <efflux/steady/surface_newton.h>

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
constexpr std::size_t most_smoothings = 40;

}  // namespace

template <int dim>
SteadySearch<dim>::SteadySearch(const IntegratorContext<dim>& context) : context_(context) {
  for (const Scalar& scalar : scalars_of(flow_.problem())) {
    path_scalars_.push_back(
        &flow_.field("newton/" + scalar.field_name(), Basis::velocity, 1, 1, Storage::optional));
  }
  if (flow_.surface() != nullptr) {
    flow_.surface()->is_steady = true;
    path_displacement_ =
        &flow_.field("newton/displacement", Basis::velocity, dim, 1, Storage::optional);
  }
}

template <int dim>
std::vector<Vector> SteadySearch<dim>::data_at(double time) const {
  Vector u = flow_.space.zero_velocity();
  flow_.space.constraints.impose(u, time);
  Vector load = flow_.space.zero_velocity();
  flow_.body_force.add_load(time, load);
  flow_.natural_boundary.add_traction(time, load);
  std::vector<Vector> data{u, load, equations_.impedances()};
  for (const CarriedScalar<dim>& each : context_.transport.scalars) {
    each.boundary.impose(data.emplace_back(flow_.space.velocity_nodes.n_local), time);
  }
  return data;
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
  const StartValues values = start_values(context_.operators, flow_);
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
  group_ = smoothings_ = 0;
  for (CarriedScalar<dim>& each : context_.transport.scalars) {
    each.start_search();
  }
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
  for (const Vector* scalar : flow_.scalars()) {
    x.scalars.push_back(*scalar);
  }
  equations_.unknowns = all_unknowns_;
  equations_.impose(x);
  return x;
}

template <int dim>
void SteadySearch<dim>::keep(const FlowVector& x) {
  flow_.velocities()[0] = x.velocity;
  pressure_[0] = x.pressure;
  for (unsigned k = 0; k < x.scalars.size(); ++k) {
    flow_.scalar_levels(k)[0] = x.scalars[k];
  }
  Vector pressures = flow_.outlets().law().rest;
  add(pressures, 1, x.outlets);
  flow_.outlets().propose(pressures);
  flow_.outlets().accept(x.velocity);
  flow_.examine(x.velocity, 0);
}

template <int dim>
FlowVector SteadySearch<dim>::linearize(const Unknowns& chosen) {
  FlowVector x = unknowns();
  equations_.unknowns = chosen;
  equations_.inertia = 1;
  equations_.dual_stress = nullptr;
  equations_.linearize(x);
  return x;
}

template <int dim>
double SteadySearch<dim>::relative_size(const Correction& correction,
                                        const FlowScales& scales) const {
  double largest = correction.size == 0 ? 0 : correction.size / scales.velocity_norm;
  for (const unsigned k : equations_.unknowns.scalars) {
    const double size = flow_.space.velocity_nodes.norm(correction.change.scalars[k]);
    largest = std::max(largest, size == 0 ? 0 : size / scales.scalar_norms[k]);
  }
  return largest;
}

template <int dim>
double SteadySearch<dim>::error() {
  const FlowVector x = linearize();
  const FlowScales scales(equations_, x);
  const Correction correction = system_.solve(x, equations_.linearize(x), scales, 0.1);
  system_.release();
  return relative_size(correction, scales);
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
  if (!has_feedback_ || before.empty() || !group().has_flow) {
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
  Trial trial{{}, {}, relaxation(correction), 0, scales, 0, false};
  // A stage that needs much damping is too far from the last. Stokes flow has none before it.
  const bool is_stokes = path_.inertia() == 0;
  const double least_damping = trial.damping * (is_stokes || !group().has_flow ? 1e-9
                                                : path_.has_begun()            ? 0.2
                                                                               : 0.05);
  for (;; trial.damping /= 2) {
    trial.x = x;
    add(trial.x, trial.damping, correction.change);
    trial.residual = equations_.residual(trial.x);
    if (correction.residual_size > 0) {
      trial.contraction = system_.measure(trial.residual) / correction.residual_size;
      trial.sizes = scales.with_larger_norms(FlowScales(equations_, trial.x));
      trial.change = relative_size(correction, trial.sizes);
    }
    // A step with a dual stress is no descent, and needs none to converge.
    // Without inertia the flow does not act on the scalars, so they settle first and it follows.
    const bool is_trusted = (has_viscosity_law() && (is_stokes || trial.change < modest_change)) ||
                            (is_stokes && !group().scalars.empty());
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
                                   double residual) const {
  const double inertia = path_.inertia();
  const std::string stage = !group().has_flow                    ? scalar_names()
                            : inertia == 0 || !fluid_.convection ? "Stokes flow"
                            : inertia == 1                       ? "full Re"
                                           : to_text(100 * inertia, 3) + " % of Re";
  const std::string remark = !trial.is_acceptable ? ", rejected"
                             : trial.damping < 1  ? ", damped to " + to_text(trial.damping, 2)
                                                  : "";
  log::line(str(boost::format("Newton    %-3d %-15s residual %.1e, change %.1e, %d iteration%s%s") %
                newton_steps_ % stage % residual % trial.change % correction.iterations %
                (correction.iterations == 1 ? "" : "s") % remark));
}

template <int dim>
std::string SteadySearch<dim>::scalar_names() const {
  std::vector<std::string> names;
  for (const unsigned k : group().scalars) {
    names.push_back(scalars_of(flow_.problem())[k].name);
  }
  return joined(names);
}

template <int dim>
void SteadySearch<dim>::require_finite(const FlowVector& x, const FlowVector& residual) const {
  const Nodes& nodes = flow_.space.velocity_nodes;
  for (const unsigned k : group().scalars) {
    context_.transport.scalars[k].require_finite(nodes.norm(residual.scalars[k]));
  }
  require_finite_data(nodes, residual.velocity, x.velocity);
}

template <int dim>
void SteadySearch<dim>::advance(double /*step*/, double /*time*/) {
  converges_fast_ = false;
  if (group().has_flow && !path_.has_begun() &&
      flow_.space.velocity_nodes.norm(flow_.velocity()) == 0) {
    start_from_rest();
  }
  const FlowVector x = unknowns();
  if (group().has_flow) {
    watch_for_feedback();
  }
  equations_.unknowns = group();
  equations_.inertia = path_.inertia();
  equations_.dual_stress = has_viscosity_law() ? dual_stress_.values().data() : nullptr;
  const bool has_surface = flow_.surface() != nullptr && group().has_flow;
  if (has_surface) {
    // From rest, the first step finds the stream that is to carry the surface.
    flow_.surface()->has_tension = path_.inertia() > 0 || path_.steps_at_stage() > 0 ||
                                   ranks::max(largest_magnitude(x.pressure)) > 0;
    equations_.least_speed = 0.01 * flow_.capillary_speed();
  }
  const FlowVector residual = equations_.linearize(x);
  require_finite(x, residual);
  if (has_surface) {
    advance_with_surface(x, residual);
    return;
  }
  const FlowScales scales(equations_, x);
  const Fluid fluid = equations_.fluid();
  const Correction correction =
      system_.solve(x, residual, scales, fixed_accuracy.value_or(linear_accuracy()));
  flow_.iterations.velocity = correction.iterations;

  Trial trial = line_search(x, scales, correction);
  const Imbalance imbalance(equations_, translations_, trial.x, trial.residual, trial.sizes);
  const bool is_balanced = imbalance.is_small(tolerance_);
  const bool is_exhausted =
      imbalance.is_rounding && trial.contraction > 0.5 && trial.change < loosest_tolerance;
  const bool is_solved =
      is_balanced && (is_exhausted || (correction.is_solved && trial.change <= tolerance_));
  trial.is_acceptable |= is_solved;
  ++newton_steps_;
  print_step(correction, trial, std::max(imbalance.forces, imbalance.scalars));
  if (is_balanced && imbalance.net_force > loosest_tolerance) {
    throw RunError(
        "no steady state was found: the fluid can glide with no wall to resist it, and " +
        to_text(100 * imbalance.net_force, 3) + " % of the force on it is a net one, so " +
        "it would speed up without end. If the force has no mean, refine the mesh");
  }
  if (is_solved && path_.inertia() == 1) {
    keep(trial.x);
    finish_group();
    return;
  }

  // An old factor would hide the residual of cells whose viscosity has fallen far since.
  if (has_viscosity_law() && imbalance.forces > 1e-3) {
    system_.expire();
  }
  if (has_viscosity_law() && trial.is_acceptable) {
    dual_stress_.update(fluid, x.velocity, addresses_of(x.scalars), trial.x.velocity);
  }
  go_on_or_retreat(trial, correction, is_solved);
}

template <int dim>
double SteadySearch<dim>::shift_surface(const Vector& shift) {
  constexpr double most_strain = 0.5;
  FreeSurface<dim>& surface = *flow_.surface();
  const Vector base = surface.displacement();
  Vector moved;
  for (double share = std::min(1.0, most_strain / strain_of(flow_.space, shift)); share > 1e-3;
       share /= 2) {
    try {
      combine(moved, 1, base, share, shift);
      surface.place(moved);
      if (!(failing_place_ = surface.motion().failing_cell())) {
        return share;
      }
    } catch (const Tangle&) {
      continue;
    }
  }
  surface.place(base);
  return 0;
}

/// The factors are fresh and in double precision, so the size of a step tells the error.
template <int dim>
void SteadySearch<dim>::advance_with_surface(const FlowVector& x, const FlowVector& residual) {
  FreeSurface<dim>& surface = *flow_.surface();
  const bool may_shift = surface.has_tension;
  const FlowScales scales(equations_, x);
  const Fluid fluid = equations_.fluid();
  const SurfaceCorrection found =
      correct_with_surface(equations_, surface, x, residual, scales, may_shift);
  surface.has_tension = true;
  system_.release();
  const Correction correction{found.change, flow_.space.velocity_nodes.norm(found.change.velocity),
                              0, found.iterations, found.is_solved};
  flow_.iterations.velocity = correction.iterations;

  const double shift = ranks::max(largest_magnitude(found.shift)) / flow_.space.sizes.domain_width;
  Trial trial{x,    {},     std::isfinite(shift + correction.size) ? shift_surface(found.shift) : 0,
              0,    scales, 0,
              false};
  add(trial.x, trial.damping, correction.change);
  equations_.impose(trial.x);
  trial.residual = equations_.residual(trial.x);
  trial.sizes = scales.with_larger_norms(FlowScales(equations_, trial.x));
  trial.change = may_shift ? std::max(relative_size(correction, trial.sizes), shift) : 1;
  trial.contraction =
      1 - trial.damping + std::min(trial.change, 1.0) * trial.damping * trial.damping;
  trial.is_acceptable = trial.damping > (path_.inertia() == 0 ? 0 : 0.05) &&
                        (path_.inertia() == 0 || trial.change < 2);
  const double before = flow_.space.velocity_nodes.norm(residual.velocity);
  ++newton_steps_;
  const double after = flow_.space.velocity_nodes.norm(trial.residual.velocity);
  first_residual_ = std::max({first_residual_, before, after});
  print_step(correction, trial, after > 0 ? after / first_residual_ : 0);

  // Differences leave some noise, below which the steps cannot go. Still water has nothing else.
  const bool is_rounding = may_shift && after < 1e-12 * first_residual_ && shift < 1e-10;
  const bool is_exhausted = (trial.change < 1e-6 || is_rounding) && trial.change > error_ / 2;
  const bool is_solved =
      trial.damping == 1 && correction.is_solved && (trial.change <= tolerance_ || is_exhausted);
  if (is_solved && path_.inertia() == 1) {
    if (surface.has_given_volume() && std::abs(surface.volume_drift()) > 1e-4) {
      throw RunError(
          "no steady state was found: the given velocities fill or empty the domain, so its "
          "surface cannot rest");
    }
    keep(trial.x);
    finish_group();
    return;
  }
  if (has_viscosity_law() && trial.is_acceptable) {
    dual_stress_.update(fluid, x.velocity, addresses_of(x.scalars), trial.x.velocity);
  }
  go_on_or_retreat(trial, correction, is_solved);
}

template <int dim>
void SteadySearch<dim>::go_on_or_retreat(const Trial& trial, const Correction& correction,
                                         bool is_solved) {
  ++flow_.state().step_number;
  if (newton_steps_ - earlier_steps_ >= most_steps) {
    give_up(correction);
  }
  const bool is_on_the_way = group().has_flow && path_.inertia() > 0 && error_ > stage_tolerance;
  if (trial.is_acceptable &&
      path_.steps_at_stage() <
          (is_on_the_way && !has_feedback_ ? most_steps_on_the_way : most_steps_at_the_ends)) {
    go_on(trial, is_solved);
  } else {
    retreat(correction);
  }
}

template <int dim>
bool SteadySearch<dim>::smooths() {
  bool has_changed = false;
  for (const unsigned k : group().scalars) {
    has_changed |=
        may_smooth_ && smoothings_ < most_smoothings &&
        context_.transport.scalars[k].smooth(context_.transport.known(context_.end_time));
  }
  if (has_changed) {
    ++smoothings_;
    path_.forget();
    error_ = 1;
  }
  return has_changed;
}

template <int dim>
void SteadySearch<dim>::finish_group() {
  for (const unsigned k : group().scalars) {
    if (CarriedScalar<dim>& each = context_.transport.scalars[k]; each.floats()) {
      each.conclude_search(context_.transport.known(context_.end_time));
      if (const double net = std::abs(each.imbalance(true)); net > 1e-3) {
        throw RunError("no steady state of " + each.scalar.name +
                       " was found: " + to_text(100 * net, 3) +
                       " % of what its sources and fluxes bring or take is not made up. Give it "
                       "Values on some boundary");
      }
    }
  }
  if (smooths()) {
    ++flow_.state().step_number;
  } else if (group_ + 1 < groups_.size()) {
    ++flow_.state().step_number;
    ++group_;
    smoothings_ = 0;
    earlier_steps_ = newton_steps_;
    path_.forget();
    error_ = 1;
  } else {
    is_solved_ = true;
    conclude();
  }
}

template <int dim>
void SteadySearch<dim>::go_back_to_path() {
  if (path_displacement_ != nullptr) {
    flow_.surface()->place(path_displacement_->front());
  }
  FlowVector x{path_velocity_[0], path_pressure_[0], unknowns().outlets};
  for (const Levels* scalar : path_scalars_) {
    x.scalars.push_back(scalar->front());
  }
  keep(x);
}

template <int dim>
void SteadySearch<dim>::go_on(const Trial& trial, bool is_solved) {
  keep(trial.x);
  // By the quadratic model, contraction = 1 - damping + (that of a whole step) damping^2.
  const double whole = (trial.contraction - 1 + trial.damping) / std::pow(trial.damping, 2);
  // In a fluid that thins, that tells more of the viscosity than of the stride.
  const double contraction = has_viscosity_law() ? std::min(whole, 3 * trial.change) : whole;
  path_.count_step(is_solved ? 0 : std::max(contraction, 0.0));
  const bool is_quadratic =
      !((has_feedback_ || flow_.surface() != nullptr) && group().has_flow) &&
      (!has_viscosity_law() || (trial.contraction < 0.1 && trial.change < modest_change));
  error_ = (is_quadratic ? trial.contraction : 1) * trial.change;
  converges_fast_ =
      is_quadratic && path_.inertia() == 1 && trial.damping == 1 && trial.contraction < 0.1;
  if (error_ <= stage_tolerance && path_.inertia() < 1) {
    path_velocity_[0] = trial.x.velocity;
    path_pressure_[0] = trial.x.pressure;
    if (path_displacement_ != nullptr) {
      path_displacement_->front() = flow_.surface()->displacement();
    }
    for (std::size_t k = 0; k < path_scalars_.size(); ++k) {
      path_scalars_[k]->front() = trial.x.scalars[k];
    }
    path_.advance(FlowScales(equations_, linearize(group())).reynolds_number);
    error_ = 1;
    system_.expire();
  } else if (error_ < 1e-3 && path_.inertia() == 1) {
    smooths();  // that need not wait for the last digits
  }
}

template <int dim>
void SteadySearch<dim>::retreat(const Correction& correction) {
  if (!group().has_flow) {
    give_up(correction);
  }
  if (!path_.has_begun()) {
    log::note("Newton's method does not converge from the first guess, so it starts from rest.");
    for (const unsigned k : group().scalars) {
      context_.transport.scalars[k].start({});
    }
    if (flow_.surface() != nullptr) {
      flow_.surface()->place(flow_.surface()->motion().evaluate(0));
    }
    start_from_rest();
    return;
  }
  if (!path_.retreat()) {
    give_up(correction);
  }
  go_back_to_path();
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
  if (flow_.surface() != nullptr && group().has_flow) {
    remedies.push_back(
        "start the free surface nearer its place, with Mesh/Displacement" +
        (failing_place_ ? ", since the mesh cannot follow it near " + point_text(*failing_place_)
                        : std::string()));
  } else if (!correction.is_solved && system_.preconditioner_name() != "direct") {
    remedies.emplace_back(
        "the linear solves did not converge, so try Solver/Steady solver = direct");
  }
  if (!group().scalars.empty() && (!group().has_flow || path_.reached() < 0)) {
    remedies.emplace_back("check that what the sources and fluxes of " + scalar_names() +
                          " bring can leave, also where the flow goes round and round");
    remedies.emplace_back("give a reaction an Initial value nearer its end");
  }
  if (!group().has_flow) {
    throw RunError("no steady state of " + scalar_names() + " was found. To go on, " +
                   joined(remedies, "; or "));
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
  go_back_to_path();
  const FlowScales scales(equations_, linearize(group()));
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
