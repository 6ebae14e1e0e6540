#include <efflux/base/bdf.h>
#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/simulation/monitors/error_control.h>

#include <numeric>

namespace efflux {

template <int dim>
ErrorControl<dim>::ErrorControl(const Settings& settings, Flow<dim>& flow,
                                const Transport<dim>& transport, bool is_split, Ledger& ledger)
    : time_(settings.time),
      flow_(flow),
      transport_(transport),
      order_(settings.scheme.order),
      is_split_(is_split),
      start_(std::min(time_.step, time_.end / 100)),
      least_step_(time_.least_step()),
      proposal_(ledger.number("steps/proposal")),
      rejected_steps_(ledger.count("steps/rejected")),
      forced_steps_(ledger.count("steps/forced")) {
  flow.field("velocity", Basis::velocity, dim, order_ + 1);
  for (const Scalar& scalar : scalars_of(flow.problem())) {
    flow.field(scalar.field_name(), Basis::velocity, 1, order_ + 1);
  }
}

template <int dim>
double ErrorControl<dim>::relative_error(const State& before,
                                         const std::vector<double>& steps) const {
  const Levels& earlier = before.fields.at("velocity").levels;
  const auto distance_from = [&](Vector u) {
    add(u, -1, flow_.velocity());
    Vector unused;
    return std::sqrt(Forms<dim>::divergence(flow_.space, u, unused).norm_square);
  };
  Vector predicted;
  set_combination(predicted, Bdf(steps).extrapolation, earlier);
  const double misses_per_error = std::reduce(steps.begin(), steps.end()) *
                                  Bdf(std::vector(steps.begin(), steps.end() - 1)).leading;
  const double error = distance_from(predicted) / misses_per_error;

  // A flow that starts from rest is measured against what it is about to become.
  double norm = flow_.recent_norm();
  if (is_starting()) {
    norm = std::max(norm, (start_ - flow_.state().time) / steps[0] * distance_from(earlier[0]));
  }
  const Nodes& nodes = flow_.space.velocity_nodes;
  const double root_of_volume = std::sqrt(flow_.space.sizes.volume);
  const double swirl =
      flow_.fluid().has_swirl ? transport_.scalars.front().bounds().magnitude() : 0;
  norm = std::max(norm, swirl * root_of_volume / 2);
  double largest = error > 0 ? error / norm : 0;

  for (const CarriedScalar<dim>& each : transport_.scalars) {
    const Levels& levels = before.fields.at(each.scalar.field_name()).levels;
    set_combination(predicted, Bdf(steps).extrapolation, levels);
    add(predicted, -1, each.values());
    // No shorter step would undo the kinks that the limiter leaves.
    const double miss = nodes.norm(predicted) - (1U << steps.size()) * each.recent_limiting();
    const double root_of_nodes = std::sqrt(nodes.n_global);
    double size =
        root_of_nodes * (each.scalar.is_swirl
                             ? norm / root_of_volume
                             : std::max(each.bounds().range(), 1e-4 * each.bounds().magnitude()));
    if (is_starting()) {
      combine(predicted, 1, each.values(), -1, levels[0]);
      size = std::max(size, (start_ - flow_.state().time) / steps[0] * nodes.norm(predicted));
    }
    largest = std::max(largest, miss > 0 ? miss / misses_per_error / size : 0);
  }
  return largest;
}

template <int dim>
bool ErrorControl<dim>::accepts(const State& before) {
  constexpr double safety = 0.8;
  constexpr unsigned patience = 200;
  const double step = flow_.state().step;
  const std::vector<double> steps = before.steps_with(step, order_ + 1);
  if (steps.size() <= order_) {
    proposal_ = step;
    return true;
  }
  const double excess = relative_error(before, steps) / time_.tolerance;
  const double ideal = safety * std::pow(excess, -1.0 / (order_ + 1));
  const bool is_least = step < 1.01 * least_step_;
  // Any change of step changes a splitting error, which would pass for an error of the step and
  // ask for a further change. So those steps change gently.
  const bool fails = excess > (is_split_ ? 1000 : 1);
  proposal_ = step * (is_split_ && !fails ? std::clamp(std::pow(ideal, 0.25), 0.85, 1.1)
                                          : std::clamp(ideal, 0.2, 2.0));
  if (fails && !is_least) {
    ++rejected_steps_;
    return false;
  }
  forced_steps_ = excess > 1 && is_least ? forced_steps_ + 1 : 0;
  if (forced_steps_ > patience) {
    throw RunError("Time/Tolerance cannot be met at t = " + to_text(flow_.state().time) +
                   " with the shortest step, " + to_text(least_step_, 2) +
                   "; raise it, or lower Time/Time step");
  }
  return true;
}

template class ErrorControl<2>;
template class ErrorControl<3>;

}  // namespace efflux
