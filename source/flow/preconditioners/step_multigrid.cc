#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/memory.h>
#include <efflux/flow/preconditioners/step_multigrid.h>

namespace efflux {
namespace {

// In iterations with the pressure correction, what the multigrid's iteration and its build cost.
constexpr double cycle_cost = 2.5;
constexpr double build_cost = 20;

/// Its Outcome::fall in an iteration of a long step in 3D.
constexpr double usual_rate = 0.35;

constexpr double bytes_per_unknown = 1000;

}  // namespace

template <int dim>
StepMultigrid<dim>::StepMultigrid(MomentumOperator<dim>& momentum, SharedOperators<dim>& operators)
    : momentum_(momentum),
      operators_(operators),
      is_named_(operators.solver_settings.velocity_preconditioner == "multigrid" &&
                !operators.solver_settings.assembled),
      is_automatic_(operators.solver_settings.velocity_preconditioner == "auto" &&
                    !operators.solver_settings.assembled) {}

template <int dim>
bool StepMultigrid<dim>::is_due() const {
  return is_named_ ? setbacks_ == 0
                   : is_automatic_ && regret_ > 2 * build_cost * std::pow(4, setbacks_);
}

template <int dim>
void StepMultigrid<dim>::take_up() {
  const double ours = dim * (momentum_.space.velocity_nodes.n_local + 1.0);
  if (!has_room_for(bytes_per_unknown, ours)) {
    give_up("does not fit in the memory");
    return;
  }
  multigrid_ = std::make_unique<CoupledMultigrid<dim>>(momentum_, operators_);
  regret_ = 0;
  ageing_ = {};
}

template <int dim>
bool StepMultigrid<dim>::is_stale(const Vector& wind) const {
  constexpr double most_change = 0.1;  // a cycle for quite another wind may not converge at all
  if (ageing_.is_outdated(momentum_.weights) ||
      cycle_cost * ageing_.wasted_iterations() > build_cost) {
    return true;
  }
  const Nodes& nodes = momentum_.space.velocity_nodes;
  Vector change;
  combine(change, 1, wind, -1, built_wind_);
  return nodes.norm(change) > most_change * nodes.norm(wind);
}

template <int dim>
void StepMultigrid<dim>::update(const Vector& velocity, const Vector& mesh_velocity) {
  const MomentumWeights& weights = momentum_.weights;
  if (multigrid_ && is_automatic_ && weights.mass > 2 * correction_mass_) {
    drop();  // a shorter step may suit the pressure correction again
  }
  if (!multigrid_ && is_due()) {
    take_up();
  }
  if (!multigrid_) {
    return;
  }
  Vector wind = velocity;
  scale(wind, operators_.problem.fluid.convection ? 1 : 0);
  if (!mesh_velocity.empty()) {
    add(wind, -1, mesh_velocity);
  }
  if (!is_stale(wind)) {
    return;
  }
  try {
    multigrid_->build(wind, ranks::max(largest_magnitude(wind)), 0);
  } catch (const RunError& error) {
    give_up(std::string("could not be built: ") + error.what());
    return;
  }
  built_wind_ = std::move(wind);
  ageing_ = Ageing(weights);
  regret_ += build_cost;
}

template <int dim>
void StepMultigrid<dim>::take_over(const Vector& velocity, const Vector& mesh_velocity) {
  regret_ = HUGE_VAL;
  update(velocity, mesh_velocity);
}

template <int dim>
void StepMultigrid<dim>::observe(const Outcome& outcome) {
  const double fall = std::max(outcome.fall(), 0.01);
  if (!multigrid_) {
    correction_cost_ = outcome.converged() ? outcome.iterations / fall : HUGE_VAL;
    correction_mass_ = momentum_.weights.mass;
    regret_ = std::max(regret_ + outcome.iterations - cycle_cost * (1 + fall / usual_rate), 0.0);
    return;
  }
  ageing_.observe(outcome);
  if (is_automatic_) {
    regret_ = std::max(regret_ + cycle_cost * outcome.iterations - fall * correction_cost_, 0.0);
    if (regret_ > 2 * build_cost) {
      give_up("is slow");
    }
  }
}

template <int dim>
void StepMultigrid<dim>::give_up(const std::string& cause) {
  if (is_named_) {
    log::note("the multigrid " + cause + "; going on with a pressure correction.");
  }
  ++setbacks_;
  drop();
}

template <int dim>
void StepMultigrid<dim>::drop() {
  multigrid_.reset();
  built_wind_ = Vector();
  regret_ = 0;
}

template class StepMultigrid<2>;
template class StepMultigrid<3>;

}  // namespace efflux
