#include <efflux/flow/forms/forms.h>
#include <efflux/flow/solvers/coupled_solver.h>
#include <efflux/flow/solvers/fallbacks.h>
#include <efflux/flow/solvers/velocity_solver.h>

namespace efflux {
namespace {

/// What (div u, z) would be if u changed by 1 from each node to the next.
template <int dim>
Vector divergence_row_sizes(const Space<dim>& space) {
  Vector sizes = space.zero_pressure();
  for (const Batch<dim>& batch : space.batches) {
    CellField<dim, 1, Basis::pressure> test(batch);
    for (unsigned q = 0; q < test.n_points(); ++q) {
      Simd square{};
      for (unsigned i = 0; i < dim * dim; ++i) {
        square += batch.map(q).inverse[i / dim][i % dim] * batch.map(q).inverse[i / dim][i % dim];
      }
      // With the point's own weight, a node on an axis would have no size.
      test.value[0][q] = 2.0 * space.reference.degree * batch.unit_weight(q) * batch.volume() *
                         lane_wise_sqrt(square);
    }
    test.template test<false>();
    test.add_to(batch, sizes);
  }
  space.pressure_nodes.sum_copies(sizes);
  return sizes;
}

}  // namespace

template <int dim>
CoupledSolver<dim>::CoupledSolver(MomentumOperator<dim>& momentum, const Vector& mesh_velocity,
                                  SharedOperators<dim>& operators, Profile& profile)
    : momentum_(momentum),
      mesh_velocity_(mesh_velocity),
      closed_(operators.closed),
      outlets_(operators.outlets),
      coupling_(operators.coupling()),
      settings_(operators.solver_settings),
      profile_(profile),
      velocity_inverse_(momentum, settings_, true),
      schur_inverse_(momentum, operators),
      multigrid_(momentum, operators),
      on_move_(space_.follow([this] {
        divergence_row_sizes_ = divergence_row_sizes(space_);
        outlet_areas_ = outlets_.areas();
      })) {
  packed_.n_owned = packed_.n_local = dim * space_.velocity_nodes.n_owned +
                                      space_.pressure_nodes.n_owned +
                                      (ranks::is_root() ? outlets_.size() : 0);
  if constexpr (dim == 3) {
    inertial_.emplace(space_, outlets_);
  }
}

template <int dim>
void CoupledSolver<dim>::pack(const Vector& u, const Vector& p, double weight, Vector& x) const {
  x.resize(packed_.n_owned);
  std::copy_n(u.begin(), space_.velocity_nodes.owned_size(u), x.begin());
  pack_pressures(p, weight, x);
}

template <int dim>
void CoupledSolver<dim>::pack_pressures(const Vector& p, double weight, Vector& x) const {
  const auto rest = x.begin() + std::size_t{dim} * space_.velocity_nodes.n_owned;
  const auto weighted = [weight](double value) { return weight * value; };
  const auto last =
      std::transform(p.begin(), p.begin() + space_.pressure_nodes.n_owned, rest, weighted);
  std::transform(at_outlets_.begin(), at_outlets_.begin() + (x.end() - last), last, weighted);
}

template <int dim>
void CoupledSolver<dim>::unpack(const Vector& x) {
  const Nodes& nodes = space_.velocity_nodes;
  velocity_.resize(std::size_t{dim} * nodes.n_local);
  std::copy_n(x.begin(), nodes.owned_size(velocity_), velocity_.begin());
  nodes.update_ghosts(velocity_);
  if (inertial_solver() != nullptr) {
    space_.constraints.project(velocity_);  // single precision would leak through a tilted wall
  }
  nodes.fill_links(velocity_);  // orthogonalising magnifies their rounding errors
  unpack_pressures(x);
}

template <int dim>
void CoupledSolver<dim>::unpack_pressures(const Vector& x) {
  const auto rest = x.begin() + std::size_t{dim} * space_.velocity_nodes.n_owned;
  const auto last = rest + space_.pressure_nodes.n_owned;
  if (!outlets_.empty()) {
    at_outlets_.assign(last, x.end());
    at_outlets_.resize(outlets_.size());
    ranks::sum(at_outlets_.data(), at_outlets_.size());
    scale(at_outlets_, 1 / pressure_weight_);
  }
  pressure_.resize(space_.pressure_nodes.n_local);
  std::copy(rest, last, pressure_.begin());
  space_.pressure_nodes.update_ghosts(pressure_);
  space_.pressure_nodes.fill_links(pressure_);
  scale(pressure_, 1 / pressure_weight_);
}

template <int dim>
void CoupledSolver<dim>::multiply(const Vector& u, const Vector& p, const Vector& at_outlets) {
  const Timed timed(profile_[Task::velocity_operator]);
  set_zero(force_, u.size());
  coupling_.add_forces(-1, p, at_outlets, force_);
  momentum_.add_and_assemble(u, force_);
}

template <int dim>
void CoupledSolver<dim>::add_outlet_drops(double factor) {
  Vector drops = outlets_.rates(velocity_);
  efflux::multiply(drops, law_.impedance);
  add(at_outlets_, factor, drops);
}

template <int dim>
Vector CoupledSolver<dim>::outlet_pressures() const {
  Vector pressures = law_.rest;
  add(pressures, 1, drops_);
  return pressures;
}

template <int dim>
void CoupledSolver<dim>::finish_inertial(const Vector& divergence, Vector& result) {
  std::optional<Timed> timed(profile_[Task::single_precision]);
  Vector drops;
  inertial_->predict(divergence_, drops);
  timed.emplace(profile_[Task::pressure_preconditioner]);
  if (!divergence.empty()) {
    add(divergence_, 1, divergence);
  }
  efflux::multiply(drops, law_.impedance);
  add(at_outlets_, 1, drops);
  schur_inverse_.apply(divergence_, pressure_, law_.impedance, at_outlets_);
  timed.emplace(profile_[Task::single_precision]);
  result.resize(packed_.n_owned);
  inertial_->finish(pressure_, at_outlets_, result);
  pack_pressures(pressure_, pressure_weight_, result);
}

template <int dim>
void CoupledSolver<dim>::product(const Vector& x, Vector& result) {
  if (const InertialSolver* const solver = inertial_solver()) {
    unpack_pressures(x);
    {
      const Timed timed(profile_[Task::single_precision]);
      inertial_->start(*solver, x, pressure_, at_outlets_);
    }
    finish_inertial({}, result);
  } else {
    unpack(x);
    multiply(velocity_, pressure_, at_outlets_);
    precondition(result);
  }
}

template <int dim>
void CoupledSolver<dim>::apply_multigrid(Vector& result) {
  const Timed timed(profile_[Task::velocity_preconditioner]);
  coupling_.test_divergence(velocity_, divergence_);
  scale(divergence_, -1);
  add_outlet_drops(-1);
  space_.constraints.project(force_);
  const auto change = multigrid_.get()->apply(force_, divergence_, at_outlets_, law_.impedance);
  at_outlets_ = change.outlets;
  pack(change.velocity, change.pressure, pressure_weight_, result);
}

template <int dim>
void CoupledSolver<dim>::precondition(Vector& result) {
  if (multigrid_.get() != nullptr) {
    apply_multigrid(result);
    return;
  }
  if (const InertialSolver* const solver = inertial_solver()) {
    Vector divergence;
    coupling_.test_divergence(velocity_, divergence);
    scale(divergence, -1);
    add_outlet_drops(-1);
    space_.constraints.project(force_);  // the forces on walls would dwarf the rest
    const double stopping =
        momentum_.weights.mass / space_.mean_edge() * space_.pressure_nodes.norm(divergence);
    inertial_->start(*solver, force_, std::max(stopping, largest_magnitude(at_outlets_)));
    finish_inertial(divergence, result);
    return;
  }
  const auto solve_velocity = [this](Vector& u) {
    const Timed timed(profile_[Task::velocity_preconditioner]);
    velocity_inverse_.apply(force_, u);
  };
  solve_velocity(predicted_);
  {
    const Timed timed(profile_[Task::pressure_preconditioner]);
    combine(velocity_, 1, predicted_, -1, velocity_);
    coupling_.test_divergence(velocity_, divergence_);
    add_outlet_drops(1);
    schur_inverse_.apply(divergence_, pressure_, law_.impedance, at_outlets_);
    set_zero(force_, force_.size());
    coupling_.add_forces(1, pressure_, at_outlets_, force_);
    space_.velocity_nodes.assemble(force_);
  }
  solve_velocity(velocity_);
  add(velocity_, 1, predicted_);
  pack(velocity_, pressure_, pressure_weight_, result);
}

template <int dim>
double CoupledSolver<dim>::choose_scales(const Vector& u, const Vector& p) {
  const MomentumWeights& weights = momentum_.weights;
  const auto& sizes = space_.sizes;
  const double n_velocities = space_.velocity_nodes.n_global;
  const double n_pressures = space_.pressure_nodes.n_global;
  // Root mean squares. Either may vanish, so each has a floor from the other.
  const double spread = space_.pressure_nodes.mean_and_spread(p).second / std::sqrt(n_pressures);
  const double along_domain =
      (weights.mass + 12 * weights.viscosity / std::pow(sizes.gap, 2)) * sizes.domain_length +
      weights.viscosity / sizes.domain_length;
  const double speed = std::max({space_.velocity_nodes.norm(u) / std::sqrt(n_velocities),
                                 1e-5 * spread / along_domain, momentum_.least_speed});
  const double across_cell =
      weights.mass * space_.resolution() + weights.viscosity / space_.resolution();
  // The outlets' drops set the pressure's level, which is known only as well as the flow.
  const double range = std::max(spread, largest_magnitude(drops_));
  const double impedance = across_cell + (speed > 0 ? range / speed : along_domain);
  force_weight_ = across_cell / impedance;
  pressure_weight_ = std::sqrt(n_velocities / n_pressures) / impedance;
  return speed * std::sqrt(n_velocities);
}

template <int dim>
Outcome CoupledSolver<dim>::iterate(const Vector& load, Vector& u, Vector& p, const Goal& goal) {
  // No solve corrects a linked node's own error, which extrapolation would make grow.
  space_.pressure_nodes.fill_links(p);
  Vector first_force = load;
  momentum_.add_wall_load(first_force);
  space_.velocity_nodes.assemble(first_force);
  multiply(u, p, drops_);
  add(first_force, -1, force_);

  const auto times = [this](const Vector& x, Vector& result) { product(x, result); };
  bool is_first = true;
  const auto subtract_product = [&](const Vector& x) {
    unpack(x);
    if (std::exchange(is_first, false)) {
      force_ = first_force;
    } else {
      multiply(velocity_, pressure_, at_outlets_);
      combine(force_, 1, first_force, -1, force_);
    }
    combine(velocity_, -1, u, -1, velocity_);
    combine(at_outlets_, -1, drops_, -1, at_outlets_);
  };
  const auto residual = [&](const Vector& x, Vector& result) {
    subtract_product(x);
    precondition(result);
  };
  const auto true_residual = [&](const Vector& x, Vector& result) {
    subtract_product(x);
    velocity_inverse_.normalize(force_);
    scale(force_, force_weight_);
    coupling_.test_divergence(velocity_, divergence_);
    closed_.remove_totals(divergence_);
    divide(divergence_, divergence_row_sizes_);
    add_outlet_drops(-1);
    for (unsigned i = 0; i < outlets_.size(); ++i) {
      at_outlets_[i] /= law_.impedance[i] * outlet_areas_[i] + 1 / pressure_weight_;
    }
    pack(force_, divergence_, 1, result);
  };

  // Single precision bears only short cycles, and the short steps that it serves need no others.
  const unsigned restart = inertial_solver() != nullptr ? 10 : 60;
  Vector change(packed_.n_owned);
  const Outcome outcome =
      krylov_.gmres({packed_, times, residual, true_residual}, change, goal, restart);
  if (!outcome.is_broken()) {
    unpack(change);
    add(u, 1, velocity_);
    add(p, 1, pressure_);
    add(drops_, 1, at_outlets_);
    combine(offsets_, 1, outlet_pressures(), -1, outlets_.means(p));
  }
  return outcome;
}

template <int dim>
void CoupledSolver<dim>::update(const Vector& u, const Vector& p) {
  const Timed timed(profile_[Task::preconditioner_setup]);
  velocity_inverse_.update();
  schur_inverse_.update(u, velocity_inverse_.inertial_solver() != nullptr);
  combine(drops_, 1, outlets_.means(p), -1, law_.rest);
  add(drops_, 1, offsets_);
}

template <int dim>
Outcome CoupledSolver<dim>::solve_by_either(const std::function<Outcome(unsigned)>& attempt,
                                            const Vector& load, const Vector& u) {
  constexpr unsigned patience = StepMultigrid<dim>::patience;
  double& setup_seconds = profile_[Task::preconditioner_setup];
  for (unsigned spent = 0;;) {
    const unsigned left = settings_.max_iterations - spent;
    const bool has_multigrid = multigrid_.get() != nullptr;
    const bool has_other = left > 2 * patience && (has_multigrid || multigrid_.may_take_over());
    const unsigned allowed = has_other ? patience : left;
    Outcome outcome =
        has_multigrid ? attempt(allowed)
                      : solve_with_fallbacks(velocity_inverse_, allowed, setup_seconds, attempt,
                                             [&](const Outcome&) {
                                               require_finite_data(space_.velocity_nodes, load, u);
                                             });
    multigrid_.observe(outcome);
    outcome.iterations = spent += std::min(outcome.iterations, allowed);
    if (outcome.converged() || !has_other) {
      return outcome;
    }
    require_finite_data(space_.velocity_nodes, load, u);
    const Timed timed(setup_seconds);
    has_multigrid ? multigrid_.give_up("does not converge")
                  : multigrid_.take_over(u, mesh_velocity_);
  }
}

template <int dim>
unsigned CoupledSolver<dim>::solve(Vector& load, double time, Vector& u, Vector& p,
                                   double tolerance) {
  {
    const Timed timed(profile_[Task::preconditioner_setup]);
    multigrid_.update(u, mesh_velocity_);
  }
  {
    const Timed timed(profile_[Task::initial_guess]);
    velocity_guesses_.predict(time, u);
    pressure_guesses_.predict(time, p);
    space_.constraints.impose(u, time);
  }
  update(u, p);

  double norm = choose_scales(u, p);
  const auto attempt = [&](unsigned iterations) {
    for (unsigned spent = 0;;) {
      Outcome outcome = iterate(load, u, p, {tolerance, iterations - spent, norm});
      outcome.iterations = spent += outcome.iterations;
      // A poor guess has misjudged the scales.
      const double weight = pressure_weight_;
      const double guessed_norm = std::exchange(norm, choose_scales(u, p));
      const bool was_lax = guessed_norm > 10 * norm || pressure_weight_ > 10 * weight;
      if (!outcome.converged() || !was_lax || spent >= iterations) {
        return outcome;
      }
    }
  };
  const Outcome outcome = solve_by_either(attempt, load, u);
  outcome.require("coupled");

  closed_.remove_means(p);
  Forms<dim>::add_pressure(space_, 1, p, load);
  outlets_.add_pressures(-1, drops_, load);
  const Timed timed(profile_[Task::initial_guess]);
  velocity_guesses_.record(time, u);
  pressure_guesses_.record(time, p);
  return outcome.iterations;
}

template class CoupledSolver<2>;
template class CoupledSolver<3>;

}  // namespace efflux
