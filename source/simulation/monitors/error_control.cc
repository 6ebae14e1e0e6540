#include <efflux/base/bdf.h>
#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/simulation/monitors/error_control.h>

#include <numeric>

namespace efflux {

template <int dim>
ErrorControl<dim>::ErrorControl(const Settings& settings, Flow<dim>& flow, bool is_split,
                                Ledger& ledger)
    : time_(settings.time),
      flow_(flow),
      order_(settings.scheme.order),
      is_split_(is_split),
      start_(std::min(time_.step, time_.end / 100)),
      least_step_(time_.least_step()),
      proposal_(ledger.number("steps/proposal")),
      rejected_steps_(ledger.count("steps/rejected")),
      forced_steps_(ledger.count("steps/forced")) {
  flow.field("velocity", Basis::velocity, dim, order_ + 1);
}

template <int dim>
double ErrorControl<dim>::relative_error(const State& before, std::vector<double> steps) const {
  const Levels& earlier = before.fields.at("velocity").levels;
  const auto distance_from = [&](Vector u) {
    add(u, -1, flow_.velocity());
    Vector unused;
    return std::sqrt(Forms<dim>::divergence(flow_.space, u, unused).norm_square);
  };
  Vector predicted;
  set_combination(predicted, Bdf(steps).extrapolation, earlier);
  const double span = std::reduce(steps.begin(), steps.end());
  steps.pop_back();
  const double error = distance_from(predicted) / (span * Bdf(steps).leading);

  // A flow that starts from rest is measured against what it is about to become.
  double norm = flow_.recent_norm();
  if (is_starting()) {
    norm = std::max(norm, (start_ - flow_.state().time) / steps[0] * distance_from(earlier[0]));
  }
  return error > 0 ? error / norm : 0;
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
