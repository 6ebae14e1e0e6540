#include <efflux/flow/preconditioners/inertial_solver.h>
#include <efflux/linear/bicgstab.h>

namespace efflux {

InertialSolver::InertialSolver(const MomentumOperator<3>& momentum)
    : space_(momentum.space),
      momentum_(momentum),
      inverse_(momentum),
      work_(3),
      product_(3 * std::size_t{space_.velocity_nodes.n_local} + 1) {}

void InertialSolver::update() {
  momentum_.update();
  inverse_.update(momentum_);
}

void InertialSolver::multiply(const FloatVector& v, FloatVector& result) {
  set_zero(product_, v.size());
  momentum_.add_and_assemble(v, product_);
  inverse_.apply(product_, result);
}

void InertialSolver::take(const Vector& residual) {
  const double size = space_.velocity_nodes.norm(residual);
  const double factor = size > 0 ? 1 / size : 0;
  std::transform(residual.begin(), residual.end(), product_.begin(),
                 [factor](double entry) { return factor * entry; });
  product_.back() = 0;
  inverse_.apply(product_, work_[0]);
  speed_ = size / momentum_.unit();
}

void InertialSolver::add_change(Vector& u) const {
  space_.constraints.add_projected(speed_, change_, u);
  space_.velocity_nodes.update_ghosts(u);
  space_.velocity_nodes.fill_links(u);
}

void InertialSolver::correct(Vector& residual, Vector& u, const Goal& goal, Outcome& outcome) {
  constexpr double reach = 3e-6;  // below this share of a residual lie the rounding errors
  const Nodes& nodes = space_.velocity_nodes;
  space_.constraints.project(residual);  // the forces on walls would dwarf the rest
  take(residual);
  double square = 0;
  in_pieces(nodes.owned_size(u), [&](std::size_t begin, std::size_t end) {
    square += dot(&work_[0][begin], &work_[0][begin], end - begin);
  });
  const double size = std::sqrt(ranks::sum(square));
  if (outcome.iterations == 0) {
    outcome = Outcome::at_start(goal, nodes.norm(u), speed_ * size);
  }
  outcome.residual = speed_ * size;
  set_zero(change_, product_.size());
  if (!outcome.goes_on(goal)) {
    return;
  }
  Outcome round{0, size, size, std::max(outcome.target / speed_, reach * size)};
  bicgstab_steps(
      nodes, [this](const FloatVector& v, FloatVector& result) { multiply(v, result); }, work_,
      change_, {0, goal.max_iterations - outcome.iterations}, round);
  add_change(u);
  outcome.iterations += round.iterations;
  outcome.residual = speed_ * std::max(round.residual, reach * size);
}

void InertialSolver::update_residual(Vector& residual) {
  set_zero(product_, change_.size());
  momentum_.add_and_assemble(change_, product_);
  const double factor = speed_ * momentum_.unit();
  for (std::size_t i = 0; i < residual.size(); ++i) {
    residual[i] -= factor * product_[i];
  }
}

void InertialSolver::apply(const Vector& right_side, Vector& solution) {
  take(right_side);
  change_ = work_[0];
  set_zero(solution, right_side.size());
  add_change(solution);
}

}  // namespace efflux
