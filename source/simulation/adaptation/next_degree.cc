#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/flow/motion/free_surface.h>
#include <efflux/simulation/adaptation/next_degree.h>

namespace efflux {
namespace {

// Of the linear solves. A later Newton step mostly confirms that the first was enough.
constexpr double first_accuracy = 0.01;
constexpr double later_accuracy = 0.07;

}  // namespace

template <int dim>
NextDegree<dim>::Loan::~Loan() noexcept(false) {
  if (std::uncaught_exceptions() == 0) {
    simulation.take_back_boundary_models();
  }
}

template <int dim>
NextDegree<dim>::NextDegree(Simulation<dim>& simulation) : loan_{simulation} {
  const DegreeChange<dim> raise(lower_, discretization_.space.mesh);
  std::vector<std::string> names{"velocity", "pressure"};
  for (const Scalar& scalar : scalars_of(setup_.problem)) {
    names.push_back(scalar.field_name());
  }
  if (solver_.flow.surface() != nullptr) {
    names.emplace_back("displacement");
  }
  for (const std::string& name : names) {
    const State::Field& field = simulation.state.fields.at(name);
    state_.fields.at(name).levels.front() =
        raise(field.basis, field.components, field.levels.front());
  }
  if (solver_.flow.surface() != nullptr) {
    solver_.flow.surface()->fit_to_new_cells();
  }
  search_.start_again();
  search_.join_groups();
  search_.fixed_accuracy = first_accuracy;
}

/// The totals have the safeguards, and the outlets' pressures.
template <int dim>
State NextDegree<dim>::first_state() const {
  State state;
  state.totals = simulation_.state.totals;
  return state;
}

template <int dim>
std::vector<Quantity<dim>> NextDegree<dim>::goals_on(const FlowSolver<dim>& solver) const {
  const Settings& settings = setup_.settings;
  std::vector<Quantity<dim>> goals;
  for (const QuantitySettings& goal : settings.adapt.goals) {
    goals.emplace_back(goal, solver.flow, solver.transport, settings.output,
                       settings.problem.fields<dim>());
  }
  return goals;
}

template <int dim>
std::vector<GoalEstimate> NextDegree<dim>::estimate() {
  for (const Quantity<dim>& goal : goals_on(simulation_.parts().solver)) {
    estimates_.push_back({goal.value(), NAN, goal.typical_size()});
  }
  try {
    const log::Quiet quiet;
    solve();
  } catch (const RunError&) {
    for (GoalEstimate& estimate : estimates_) {
      estimate.error = NAN;
    }
  }
  return estimates_;
}

/// A goal converges at twice the order of the flow, so a small change of the flow does not show
/// that the error has settled. This watches the errors themselves.
template <int dim>
void NextDegree<dim>::solve() {
  constexpr double settled_share = 0.2;  // the next step would change less than a tenth of that
  const AdaptSettings& adapt = setup_.settings.adapt;
  const double end = setup_.settings.time.end;
  solver_.update_boundary_models(end);
  FlowVector start = search_.unknowns();
  start.velocity = solver_.flow.velocity();
  residual_.emplace(lower_, search_.equations(), start);

  for (bool has_settled = false; !has_settled && !search_.is_solved();) {
    solver_.advance(end, end);
    search_.fixed_accuracy = search_.converges_fast() ? later_accuracy : first_accuracy;
    if (!search_.is_solved() && !search_.converges_fast()) {
      continue;
    }
    if (!search_.is_solved()) {
      search_.conclude();
    }
    has_settled = true;
    for (std::size_t goal = 0; goal < goals_.size(); ++goal) {
      auto& [value, error, typical_size] = estimates_[goal];
      const double before = std::exchange(error, goals_[goal].value() - value);
      const double slight = 0.1 * adapt.tolerance * std::abs(value);
      has_settled &= std::abs(error - before) <= settled_share * std::max(std::abs(error), slight);
    }
  }
  solved_ = search_.unknowns();
  add(start, -1, solved_);
  const Nodes& nodes = discretization_.space.velocity_nodes;
  change_ = nodes.norm(start.velocity) / std::max(nodes.norm(solved_.velocity), 1e-300);
  scales_.emplace(search_.equations(), solved_);
  for (std::size_t k = 0; k < start.scalars.size(); ++k) {
    change_ = std::max(change_,
                       nodes.norm(start.scalars[k]) / std::max(scales_->scalar_norms[k], 1e-300));
  }
}

/// What counts is the part of the adjoint beyond the lower degree, which is about as small as that
/// of the flow.
template <int dim>
Vector NextDegree<dim>::error_shares(std::size_t goal) {
  const log::Quiet quiet;
  if (!adjoints_) {
    for (const Quantity<dim>& each : goals_) {  // a force needs the equations before they turn
      derivatives_.push_back(each.derivative());
    }
    adjoints_.emplace(search_);
  }
  const Adjoint adjoint = adjoints_->solve(derivatives_[goal], std::clamp(change_, 1e-7, 1e-3));
  return residual_->shares(adjoint, solved_, *scales_, estimates_[goal].error);
}

template class NextDegree<2>;
template class NextDegree<3>;

}  // namespace efflux
