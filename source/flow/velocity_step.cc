#include <efflux/flow/velocity_step.h>

#include <numeric>

namespace efflux {
namespace {

/// Whether what an Extrapolator misses may be only the solves' own noise.
template <int dim>
bool is_at_rest(const Flow<dim>& flow) {
  return flow.measures().top_speed <= 100 * flow.noise_speed();
}

}  // namespace

template <int dim>
VelocityStep<dim>::VelocityStep(SharedOperators<dim>& operators, Flow<dim>& flow,
                                const SchemeSettings& settings, Terms<dim> added, Profile& profile)
    : operators_(operators),
      flow_(flow),
      profile_(profile),
      equation_(operators, flow, settings, std::move(added)),
      solver_(momentum_, operators.solver_settings, profile) {
  flow.momentum_residual = [this](const auto& nodes, const auto& batches, Vector& residual) {
    if (!kept_residual_.empty()) {
      residual = kept_residual_;
      return;
    }
    residual.resize(load_.size());
    for (const unsigned node : nodes) {
      set_vector_at<dim>(residual, node, -vector_at<dim>(load_, node));
    }
    momentum_.add_part(batches, flow_.velocity(), residual);
  };
  flow.keep_wall_forces = [this] {
    if (!load_.empty()) {
      std::vector<unsigned> batches(operators_.space.batches.size());
      std::iota(batches.begin(), batches.end(), 0);
      scale(kept_residual_ = load_, -1);
      momentum_.add_part(batches, flow_.velocity(), kept_residual_);
    }
  };
}

template <int dim>
KnownFlow VelocityStep<dim>::known_flow() const {
  return {velocity_,
          velocity_,
          viscous_velocity_.empty() ? velocity_ : viscous_velocity_,
          flow_.velocity(),
          mesh_velocity_,
          time_,
          bdf_.extrapolation,
          1,
          nullptr,
          addresses_of(scalars_),
          flow_.scalars()};
}

template <int dim>
void VelocityStep<dim>::linearize(const Bdf& bdf, double time, double grad_div) {
  const Timed timed(profile_[Task::right_side]);
  bdf_ = bdf;
  time_ = time;
  grad_div_ = grad_div;
  set_combination(velocity_, bdf.extrapolation, flow_.velocities());
  viscous_velocity_.clear();
  // An extrapolation above second order would be unstable in the viscosity.
  if (equation_.varying_viscosity() != nullptr && bdf.spacings.size() > 2) {
    set_combination(viscous_velocity_, Bdf({bdf.spacings[0], bdf.spacings[1]}).extrapolation,
                    flow_.velocities());
  }
  if (operators_.motion != nullptr && bdf.leading > 0) {
    mesh_velocity_ = operators_.motion->velocity(bdf, time);
  }
  scalars_.resize(flow_.scalars().size());
  for (const unsigned k : equation_.scalars()) {
    set_combination(scalars_[k], bdf.extrapolation, flow_.scalar_levels(k));
  }
  for (Vector& scalar : scalars_) {
    scalar.resize(operators_.space.velocity_nodes.n_local, 0.0);
  }
  equation_.linearize(known_flow(), bdf.leading, grad_div);
  flow_.largest_push = 0;
  for (const AddedTerm<dim>* term : equation_.added_terms()) {
    flow_.largest_push += term->largest_push();
  }
}

template <int dim>
Vector& VelocityStep<dim>::load_at(const Vector& pressure) {
  const Timed timed(profile_[Task::right_side]);
  set_combination(history_, bdf_.history, flow_.velocities());
  // A level is nearly solenoidal on the mesh of its own time, but not on a later one.
  const bool has_own_meshes = operators_.motion != nullptr && grad_div_ != 0;
  equation_.set_load(known_flow(), history_, has_own_meshes ? 0 : grad_div_, pressure, load_);
  for (unsigned level = 0; has_own_meshes && level < bdf_.history.size(); ++level) {
    Forms<dim>::add_earlier_divergence(
        operators_.space, grad_div_ * bdf_.history[level], flow_.velocity(level),
        operators_.motion->positions_at_level(bdf_, time_, level), load_);
  }
  return load_;
}

/// A BDF step's own error is about a fifth of the miss of the polynomial of its order. A run that
/// measures its errors would see the solves' in the gradients.
template <int dim>
double VelocityStep<dim>::tolerance() const {
  constexpr double share_of_miss = 0.003;
  const SolverSettings& settings = operators_.solver_settings;
  const double allowed =
      operators_.problem.exact || is_at_rest(flow_) ? 0 : share_of_miss * recent_miss_;
  return std::max(settings.tolerance, std::min(allowed, settings.loosest_tolerance));
}

/// A solver that has just taken over has seen too few solutions, so the last miss fades slowly.
template <int dim>
void VelocityStep<dim>::note_miss(const Extrapolator& guesses) {
  recent_miss_ =
      std::max(guesses.relative_miss(bdf_.spacings.size() + 1, bdf_.spacings[0]), recent_miss_ / 2);
  recent_miss_ = is_at_rest(flow_) ? 0 : recent_miss_;
}

template <int dim>
Vector& VelocityStep<dim>::solve(double time) {
  if (std::exchange(was_coupled_, false)) {
    coupled_->release();
  }
  // No later step mends an error in a reported pressure, so its solves stay ten times as strict.
  flow_.tolerance_factor = std::max(0.1 * tolerance() / operators_.solver_settings.tolerance, 1.0);
  flow_.iterations.velocity += solver_.solve(load_, time, velocity_, tolerance());
  note_miss(solver_.guesses());
  return velocity_;
}

template <int dim>
Vector& VelocityStep<dim>::solve_coupled(double time, Vector& pressure) {
  flow_.iterations.velocity +=
      coupled_solver().solve(load_, time, velocity_, pressure, tolerance());
  note_miss(coupled_->guesses());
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
  linearize(bdf, time);
  momentum_.wall_load.clear();
  Levels levels = flow_.velocities();
  double level_time = state.time;
  for (unsigned level = 0; level < levels.size() && level_time > 1e-9 * state.time; ++level) {
    operators_.move_mesh_to(level_time);
    momentum_.apply(levels[level], load_);
    Vector drops = operators_.outlets.rates(levels[level]);
    multiply(drops, flow_.outlets().law().impedance);
    operators_.outlets.add_pressures(1, drops, load_);
    if (add_load) {
      add_load(level, load_);
    }
    Vector pressure = space.zero_pressure();
    coupled_solver().forget_solutions();
    flow_.iterations.velocity +=
        coupled_->solve(load_, level_time, levels[level], pressure, tolerance());
    coupled_->forget_solutions();
    const double spacing = level < state.spacings.size() ? state.spacings[level] : 0;
    level_time = spacing > 0 ? level_time - spacing : 0;
  }
  operators_.move_mesh_to(time);
  flow_.velocities() = std::move(levels);
}

template <int dim>
void VelocityStep<dim>::add_to_wall_forces(const Vector& pressure) {
  for (const BoundaryFace<dim>* face : operators_.space.faces_where(gives_normal_velocity<dim>)) {
    for (const auto& point : face->points) {
      point.test(point.pressure(pressure) * point.normal, load_);
    }
  }
}

template <int dim>
CoupledSolver<dim>& VelocityStep<dim>::coupled_solver() {
  if (!coupled_) {
    coupled_.emplace(momentum_, mesh_velocity_, operators_, profile_);
  }
  if (!std::exchange(was_coupled_, true)) {
    solver_.release();
  }
  coupled_->set_outlet_law(flow_.outlets().law());
  return *coupled_;
}

template class VelocityStep<2>;
template class VelocityStep<3>;

}  // namespace efflux
