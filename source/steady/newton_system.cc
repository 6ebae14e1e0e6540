#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/memory.h>
#include <efflux/base/ranks.h>
#include <efflux/base/stopwatch.h>
#include <efflux/linear/direct/factor_size.h>
#include <efflux/steady/newton_system.h>

namespace efflux {
namespace {

/// In 3D, the entries of a factor for each unknown beyond which iterating is the faster.
constexpr double densest_factor = 350;
/// Restarts make GMRES stall in a long domain, so its cycles are as long as the memory allows.
constexpr unsigned longest_cycle = 150;

}  // namespace

template <int dim>
std::unique_ptr<JacobianInverse> NewtonSystem<dim>::direct_inverse(double densest) const {
  if constexpr (dim == 3) {  // the exact forecast would need room for the matrix
    const Unknowns& unknowns = equations_.unknowns;
    const unsigned n_fields = (unknowns.has_flow ? dim : 0) + unknowns.scalars.size();
    const FactorSize size(FactorSize::Kind::lu, equations_.space, Basis::velocity, n_fields);
    if (!size.fits() ||
        size.entries() > densest * n_fields * equations_.space.velocity_nodes.n_global) {
      return nullptr;
    }
  }
  std::unique_ptr<JacobianInverse> inverse = make_direct_inverse(equations_);
  const std::vector<unsigned>& scalars = equations_.unknowns.scalars;
  const bool may_float = std::any_of(scalars.begin(), scalars.end(), [&](unsigned k) {
    return !equations_.transport.scalars[k].scalar.has_given_values();
  });
  if (inverse && (translations_.exist() || may_float)) {
    inverse->strengthen();  // only the slight shift makes J regular, and a float would lose that
  }
  return inverse;
}

template <int dim>
void NewtonSystem<dim>::build(const FlowVector& x, const FlowScales& scales) {
  const Timed timed(profile_[Task::preconditioner_setup]);
  const std::string& choice = settings_.steady_solver;
  if (!inverse_ && choice != "iterative") {
    inverse_ = direct_inverse(choice == "direct" ? HUGE_VAL : densest_factor);
  }
  if (!inverse_ || !inverse_->build(x, scales)) {
    if (choice == "direct") {
      settings_.section.fail("Steady solver", "the factors do not fit in the memory; use auto");
    }
    inverse_.reset();
    inverse_ = make_iterative_inverse(equations_);
    inverse_->build(x, scales);
  }
  if (std::exchange(name_, inverse_->name()) != name_) {
    log::line("Solver    " + (is_direct() ? name_ : "iterative, with " + name_));
  }
}

template <int dim>
bool NewtonSystem<dim>::strengthen() {
  if (settings_.steady_solver == "auto" && !is_direct() &&
      !std::exchange(has_tried_direct_, true)) {
    krylov_ = {};
    if (std::unique_ptr<JacobianInverse> direct = direct_inverse(HUGE_VAL)) {
      inverse_ = std::move(direct);
      return true;
    }
  }
  return inverse_->strengthen();
}

template <int dim>
unsigned NewtonSystem<dim>::cycle_length() {
  if (cycle_length_ == 0) {
    const double bytes = sizeof(double) * (equations_.layout.packed.n_owned + 1.0);
    cycle_length_ =
        std::clamp<double>(ranks::min(spare_memory(bytes) / bytes / 2), 20, longest_cycle);
  }
  return cycle_length_;
}

template <int dim>
Vector NewtonSystem<dim>::precondition(FlowVector residual) {
  const Timed timed(profile_[Task::velocity_preconditioner]);
  translations_.remove_net_force(residual.velocity);
  FlowVector change = inverse_->apply(std::move(residual));
  translations_.remove_mean(change.velocity);
  change.scalars.resize(equations_.n_scalars(), Vector(equations_.space.velocity_nodes.n_local));
  for (const unsigned k : equations_.unknowns.scalars) {
    if (const CarriedScalar<dim>& each = equations_.transport.scalars[k];
        each.floats()) {  // so it keeps its amount
      const double mean =
          equations_.space.velocity_nodes.dot(each.node_volumes(), change.scalars[k]) /
          equations_.space.sizes.volume;
      for (double& value : change.scalars[k]) {
        value -= mean;
      }
    }
  }
  return equations_.layout.pack(change, weights_);
}

template <int dim>
double NewtonSystem<dim>::measure(const FlowVector& residual) {
  return equations_.layout.packed.norm(precondition(residual));
}

template <int dim>
Outcome NewtonSystem<dim>::iterate(const FlowVector& residual, double accuracy,
                                   unsigned max_iterations, Vector& change) {
  const FlowLayout& layout = equations_.layout;
  const auto product = [&](const Vector& x, Vector& result) {
    std::optional<Timed> timed(profile_[Task::velocity_operator]);
    const MassShift<dim> shifted(equations_.velocity_block(), shift_);
    FlowVector force = equations_.apply_derivative(layout.unpack(x, weights_), scalar_shift_);
    timed.reset();
    result = precondition(std::move(force));
  };
  Vector right_side = precondition(residual);
  scale(right_side, -1);
  const auto remainder = [&, is_first = true](const Vector& x, Vector& result) mutable {
    if (std::exchange(is_first, false)) {
      result = right_side;
    } else {
      product(x, result);
      combine(result, 1, right_side, -1, result);
    }
  };
  set_zero(change, right_side.size());
  const Outcome outcome =
      krylov_.gmres({layout.packed, product, remainder, {}}, change,
                    {0, std::min(max_iterations, settings_.max_iterations), 0, accuracy},
                    is_direct() ? max_iterations : cycle_length());
  rate_ = std::log(outcome.initial_residual / outcome.residual) / outcome.iterations;
  return outcome;
}

template <int dim>
auto NewtonSystem<dim>::solve(const FlowVector& x, const FlowVector& residual,
                              const FlowScales& scales, double accuracy) -> Correction {
  if (!(unknowns_ == equations_.unknowns)) {
    unknowns_ = equations_.unknowns;
    release();
    has_tried_direct_ = false;
  }
  weights_ = scales.weights();
  shift_ = scales.slight_shift();
  scalar_shift_ = shift_ * scales.scalars_share_of_shift;
  Vector change;
  unsigned iterations = 0;
  std::optional<Outcome> outcome;
  const auto attempt = [&](unsigned max_iterations) {
    outcome = iterate(residual, accuracy, max_iterations, change);
    iterations += outcome->iterations;
  };
  // The rates of the last solve and of the last with a fresh preconditioner tell what each costs.
  const double fall = -std::log(accuracy);
  if (inverse_ && rate_ > 0 && fall / rate_ < inverse_->build_cost() + fall / fresh_rate_) {
    const double allowed = inverse_->build_cost() + 3 * fall / fresh_rate_;
    attempt(std::min<double>(allowed, std::max(inverse_->build_cost(), inverse_->patience())));
  }
  for (bool is_first = true; !(outcome && outcome->converged()) && (is_first || strengthen());
       is_first = false) {
    build(x, scales);
    attempt(inverse_->patience());
    fresh_rate_ = is_direct() ? HUGE_VAL : rate_;
  }
  const FlowLayout& layout = equations_.layout;
  FlowVector parts = layout.unpack(change, weights_);
  const double size =
      layout.packed.norm(layout.pack(parts, {weights_.pressure, Vector(equations_.n_scalars())}));
  return {std::move(parts), size, outcome->initial_residual, iterations, outcome->converged()};
}

template class NewtonSystem<2>;
template class NewtonSystem<3>;

}  // namespace efflux
