#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/problem/fields.h>
#include <efflux/transport/carried_scalar.h>
#include <efflux/transport/smoothing.h>

namespace efflux {
namespace {

// How far a scalar may leave its bounds, over their range. A smooth extreme between two nodes needs
// some room, or it would lose the method's order.
constexpr double slack_in_time = 1e-3;
constexpr double steady_slack = 5e-3;

}  // namespace

template <int dim>
CarriedScalar<dim>::CarriedScalar(Flow<dim>& flow, unsigned place, const SolverSettings& settings)
    : flow_(flow), settings_(settings), index(place), on_move_(space_.follow([this] {
        set_zero(node_volumes_, nodes_.n_local);
        for (const Batch<dim>& batch : space_.batches) {
          CellField<dim, 1> test(batch);
          for (unsigned q = 0; q < batch.n_points(); ++q) {
            test.value[0][q] = batch.weight(q);
          }
          test.template test<false>();
          test.add_to(batch, node_volumes_);
        }
        nodes_.assemble(node_volumes_);
      })) {}

template <int dim>
double CarriedScalar<dim>::amount() const {
  return nodes_.dot(node_volumes_, values());
}

template <int dim>
bool CarriedScalar<dim>::floats() const {
  const auto feels_level = [](const LocalFormula& formula, unsigned n_scalars) {
    return !formula.arguments.empty() && formula.arguments.front() < n_scalars;
  };
  const unsigned n = scalars_of(flow_.problem()).size();
  return !scalar.is_swirl && !scalar.has_given_values() &&
         !space_.boundaries.any([](const auto& side) { return side.is_open(); }) &&
         space_.boundaries.n_regions() == 1 && !feels_level(scalar.source, n) &&
         std::none_of(scalar.sides.begin(), scalar.sides.end(),
                      [&](const Scalar::Side& side) { return feels_level(side.flux, n); });
}

template <int dim>
double CarriedScalar<dim>::imbalance(bool is_steady) const {
  const Balance::Flows flows = is_steady ? balance.rates() : balance.totals();
  const double stored = is_steady ? 0 : amount() - balance.initial_amount();
  // Where next to nothing comes or goes, the whole content sets the scale.
  const double length = space_.sizes.domain_length;
  const double rate =
      is_steady ? (flow_.measures().top_speed + scalar.diffusivity.constant / length) / length : 1;
  const double scale = std::max(
      {flows.gross(), std::abs(stored), 1e-4 * rate * bounds().magnitude() * space_.sizes.volume});
  return scale > 0 ? (stored - flows.net()) / scale : 0;
}

template <int dim>
Vector CarriedScalar<dim>::interpolate(const LocalFormula& formula, double time) const {
  Vector c(nodes_.n_local);
  for (unsigned node = 0; node < nodes_.n_local; ++node) {
    c[node] = formula(to_coordinates(space_.geometry.position(node)), time);
  }
  nodes_.update_ghosts(c);
  nodes_.fill_links(c);
  return c;
}

template <int dim>
void CarriedScalar<dim>::start(const Vector& earlier) {
  Vector& c = levels_.front() = interpolate(scalar.initial, 0);
  for (std::size_t node = 0; node < earlier.size(); ++node) {
    c[node] = std::isnan(earlier[node]) ? c[node] : earlier[node];
  }
  nodes_.fill_links(c);
  if (!std::isfinite(nodes_.norm(c))) {
    throw InputError(scalar.origin + ": the initial value is not finite");
  }
  inflow_.front() = c;
  const Bounds extremes = extremes_of(c);
  lowest_ = extremes.lowest;
  highest_ = extremes.highest;
  balance.start(amount());
}

template <int dim>
void CarriedScalar<dim>::require_finite(double residual) const {
  if (!std::isfinite(residual)) {
    throw SolveError("the diffusivity, the source or a boundary value of " +
                     in_quotes(scalar.name) + " is not finite");
  }
}

template <int dim>
void CarriedScalar<dim>::measure_given_level(const KnownTransport& known) {
  is_computed_ = false;
  balance.set_rates(fluxes.carried(known), fluxes.diffused(known, nullptr), 0);
}

template <int dim>
void CarriedScalar<dim>::add_exact_level(double time) {
  Vector c = interpolate(scalar.exact.value_or(scalar.initial), time);
  push(levels_, c);
  const Bounds extremes = extremes_of(values());
  lowest_ = std::min(lowest_, extremes.lowest);
  highest_ = std::max(highest_, extremes.highest);
  balance.add_given_step(amount());
}

template <int dim>
Vector CarriedScalar<dim>::add_level(const Bdf& bdf, double time) {
  Vector history;
  set_combination(history, bdf.history, levels_);
  set_combination(change_, bdf.extrapolation, levels_);
  // Where the coefficients do not depend on it, the level may start from a far better guess.
  if (!scalar.is_swirl && scalar.diffusivity.arguments.empty() && scalar.source.arguments.empty()) {
    guesses_.predict(time, change_);
  }
  boundary.impose(change_, time);
  push(levels_, change_);
  iterations = 0;
  return history;
}

template <int dim>
double CarriedScalar<dim>::improve(const KnownTransport& known, const Bdf& bdf) {
  production_ = form.residual(known, residual_, &step_);
  nodes_.assemble(residual_);

  // As for the velocity, the tolerance follows the step's own error. A level such as 300 K
  // counts only for its rounding.
  constexpr double share_of_miss = 0.003;
  const auto [mean, variation] = nodes_.mean_and_spread(values());
  const double size = std::max(std::hypot(variation, mean * std::sqrt(nodes_.n_global)), 1e-300);
  const double spread = std::max(variation, 1e-5 * size);
  recent_miss_ =
      std::max(guesses_.relative_miss(bdf.spacings.size() + 1, bdf.spacings[0]), recent_miss_ / 2);
  const double allowed = std::clamp(
      scalar.exact ? 0 : share_of_miss * recent_miss_ * size, settings_.tolerance * spread,
      std::max(settings_.tolerance, settings_.loosest_tolerance) * spread);

  // Nor need a solve be far better than what the limiter then changes.
  const bool may_loosen = settings_.loosest_tolerance > settings_.tolerance;
  const Outcome outcome = solver_.solve(
      residual_, std::max(allowed, may_loosen ? 0.01 * recent_limiting_ : 0), change_);
  require_finite(outcome.initial_residual);
  outcome.require(in_quotes(scalar.name));
  iterations += outcome.iterations;
  add(levels_.front(), 1, change_);

  production_ -= step_.reaction_integral(change_);
  if (scalar.has_given_values()) {
    set_zero(product_, nodes_.n_local);
    step_.add_part(limiter_.batches_with_given_nodes(), change_, product_);
    nodes_.assemble(product_);
    add(residual_, 1, product_);
  }
  return nodes_.norm(change_) / std::max(spread, nodes_.norm(change_));
}

/// By the maximum principle a bound holds unless something would raise the scalar there. If it
/// does not, 0 may still hold, as it does for most reactions.
template <int dim>
Bounds CarriedScalar<dim>::reachable(const KnownTransport& known, Bounds bounds,
                                     const Bounds& extremes) const {
  const Bounds allowed = bounds.widened(0);
  if (extremes.highest > allowed.highest && form.gains_at(known, bounds.highest).highest > 0) {
    const bool stops_at_zero =
        bounds.highest < 0 && extremes.highest > 0 && form.gains_at(known, 0).highest == 0;
    bounds.highest = stops_at_zero ? 0 : extremes.highest;
  }
  if (extremes.lowest < allowed.lowest && form.gains_at(known, bounds.lowest).lowest < 0) {
    const bool stops_at_zero =
        bounds.lowest > 0 && extremes.lowest < 0 && form.gains_at(known, 0).lowest == 0;
    bounds.lowest = stops_at_zero ? 0 : extremes.lowest;
  }
  return bounds;
}

template <int dim>
void CarriedScalar<dim>::conclude_step(const KnownTransport& known, const Bdf& bdf) {
  is_computed_ = true;
  recent_limiting_ *= 0.8;
  const std::vector<double> diffused = fluxes.diffused(known, &residual_);
  Vector& c = levels_.front();
  if (scalar.is_swirl) {
    const Bounds extremes = extremes_of(c);
    lowest_ = std::min(lowest_, extremes.lowest);
    highest_ = std::max(highest_, extremes.highest);
  } else {
    const Bounds data = boundary.data_range(known);
    const Bounds extremes = limiter_.examine(c);
    const Bounds bounds = reachable(
        known, {std::min(lowest_, data.lowest), std::max(highest_, data.highest)}, extremes);
    lowest_ = bounds.lowest;
    highest_ = bounds.highest;
    if (const Bounds allowed = bounds.widened(slack_in_time);
        extremes.lowest < allowed.lowest || extremes.highest > allowed.highest) {
      change_ = c;
      limiter_.limit(c, bounds, allowed);
      boundary.impose(c, known.time);
      add(change_, -1, c);
      recent_limiting_ = std::max(recent_limiting_, nodes_.norm(change_));
    }
  }
  balance.set_rates(fluxes.carried(known), diffused, ranks::sum(production_));
  balance.add_step(bdf);
  if (!scalar.is_swirl) {
    restore_amount();
    boundary.update_inflow(known, inflow_.front());
  }
  guesses_.record(known.time, c);
}

/// It adds a multiple of (c - least) (largest - c), which keeps c within its extremes. What that
/// cannot take is left to the next steps.
template <int dim>
void CarriedScalar<dim>::restore_amount() {
  Vector& c = levels_.front();
  const Bounds extremes = extremes_of(c);
  if (!(extremes.range() > 0)) {
    return;
  }
  Vector& shape = change_ = c;
  for (double& value : shape) {
    value = (value - extremes.lowest) * (extremes.highest - value) / extremes.range();
  }
  boundary.project(shape);
  nodes_.fill_links(shape);
  if (const double room = nodes_.dot(node_volumes_, shape); room > 0) {
    const double share = std::clamp((balance.expected_amount() - amount()) / room, -0.5, 0.5);
    add(c, share, shape);
    balance.add_restored(share * room);
  }
}

template <int dim>
void CarriedScalar<dim>::start_search() {
  inflow_.front() = interpolate(scalar.initial, 0);
  set_zero(smoothing_.front(), smoothing_.front().size());
}

template <int dim>
bool CarriedScalar<dim>::smooth(const KnownTransport& known) {
  const Bounds data = boundary.data_range(known);
  if (scalar.is_swirl || data.range() < 0) {
    return false;
  }
  const Bounds bounds = reachable(known, data, limiter_.examine(values()));
  // Equal data leave only the solver's errors.
  return bounds.range() > 1e-6 * bounds.magnitude() &&
         raise_smoothing(space_, limiter_, bounds.widened(steady_slack), known.velocity,
                         smoothing_.front());
}

template <int dim>
void CarriedScalar<dim>::conclude_search(const KnownTransport& known) {
  is_computed_ = true;
  const double production = ranks::sum(form.residual(known, residual_));
  nodes_.assemble(residual_);
  balance.set_rates(fluxes.carried(known), fluxes.diffused(known, &residual_), production);
  const Bounds extremes = extremes_of(values());
  lowest_ = extremes.lowest;
  highest_ = extremes.highest;
}

template class CarriedScalar<2>;
template class CarriedScalar<3>;

}  // namespace efflux
