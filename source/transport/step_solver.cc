#include <efflux/linear/algebraic_multigrid.h>
#include <efflux/linear/incomplete_lu.h>
#include <efflux/transport/cellwise_step_inverse.h>
#include <efflux/transport/step_solver.h>

namespace efflux {

template <int dim>
void StepSolver<dim>::build() {
  const auto confined = [this](auto matrix) {
    for (const auto& given : boundary_.given()) {
      matrix.confine(given.node);
    }
    return matrix;
  };
  inverse_.reset();
  if (kind_ == InverseKind::amg) {
    inverse_ = make_algebraic_multigrid(confined(step_.template matrix<double>(true)));
  } else {
    inverse_ = std::make_unique<IncompleteLu>(confined(step_.template matrix<float>(false)));
  }
  mass_ = step_.mass;
  fresh_cost_ = wasted_ = 0;
}

template <int dim>
Outcome StepSolver<dim>::iterate(Inverse& inverse, const Vector& residual, const Goal& goal,
                                 Vector& change) {
  const Nodes& nodes = step_.space.velocity_nodes;
  const auto multiply = [&](const Vector& x) {
    step_.apply(x, product_);
    nodes.assemble(product_);
  };
  const auto precondition = [&](Vector& result) {
    boundary_.project(product_);
    inverse.apply(product_, result);
    boundary_.project(result);
    nodes.fill_links(result);
  };
  const auto product = [&](const Vector& x, Vector& result) {
    multiply(x);
    precondition(result);
  };
  const auto remainder = [&, is_first = true](const Vector& x, Vector& result) mutable {
    std::exchange(is_first, false) ? set_zero(product_, x.size()) : multiply(x);
    combine(product_, -1, product_, -1, residual);
    precondition(result);
  };
  set_zero(change, residual.size());
  return krylov_.gmres({nodes, product, remainder, {}}, change, goal);
}

template <int dim>
std::optional<Outcome> StepSolver<dim>::solve_cellwise([[maybe_unused]] const Vector& residual,
                                                       [[maybe_unused]] const Goal& goal,
                                                       [[maybe_unused]] Vector& change) {
  if constexpr (dim == 3) {
    constexpr unsigned steps_between_trials = 50;
    const ReferenceCell<dim>& reference = step_.space.reference;
    const bool may_serve =
        step_.mass > 1.5 * failed_mass_ || ++steps_since_failure_ > steps_between_trials;
    if (reference.degree > 2 || reference.kind.is_simplex || !may_serve) {
      return {};
    }
    if (!cellwise_) {
      cellwise_ = std::make_unique<CellwiseStepInverse>(step_);
    }
    const Outcome outcome = iterate(*cellwise_, residual, goal, change);
    failed_mass_ = outcome.converged() ? 0 : step_.mass;
    steps_since_failure_ = 0;
    if (outcome.converged()) {
      return outcome;
    }
  }
  return {};
}

template <int dim>
Outcome StepSolver<dim>::solve(const Vector& residual, double allowed, Vector& change) {
  constexpr double build_cost = 30;  // in iterations
  constexpr unsigned patience = 60;
  // A positive reduction spares the product for the true residual.
  const auto goal = [&](unsigned iterations) {
    return Goal{1e-14, std::min(iterations, settings_.max_iterations), 1e14 * allowed, 1e-14};
  };
  const auto cost_of = [](const Outcome& of) {
    return of.iterations / std::log(of.initial_residual / of.residual);
  };

  if (const auto outcome = solve_cellwise(residual, goal(patience / 3), change)) {
    return *outcome;
  }
  if (!inverse_ || wasted_ > build_cost || step_.mass > 4 * mass_ || step_.mass < mass_ / 4) {
    build();
  }
  Outcome outcome =
      iterate(*inverse_, residual, goal(has_tried_amg_ ? 10 * patience : patience), change);
  if (!outcome.converged() && std::isfinite(outcome.initial_residual)) {
    if (fresh_cost_ == 0 && !std::exchange(has_tried_amg_, true)) {
      kind_ = InverseKind::amg;
      build();
      if (const Outcome trial = iterate(*inverse_, residual, goal(patience / 2), change);
          trial.converged()) {
        return trial;
      }
    }
    kind_ = InverseKind::incomplete_lu;
    build();
    outcome = iterate(*inverse_, residual, goal(settings_.max_iterations), change);
  }
  if (const double cost = cost_of(outcome); cost > 0) {
    fresh_cost_ = fresh_cost_ > 0 ? std::min(fresh_cost_, cost) : cost;
    wasted_ += std::max(outcome.iterations * (1 - fresh_cost_ / cost) - 1, 0.0);
  }
  return outcome;
}

template class StepSolver<2>;
template class StepSolver<3>;

}  // namespace efflux
