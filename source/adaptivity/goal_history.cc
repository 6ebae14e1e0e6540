#include <efflux/adaptivity/goal_history.h>
#include <efflux/output/formats/tables.h>

#include <cmath>

namespace efflux {
namespace {

/// A goal near 0 is measured against this share of its typical size.
constexpr double share_for_zero = 1e-3;
/// Below this share, a value or an error is what rounding and the solver leave.
constexpr double share_of_noise = 1e-10;

std::string unknowns_key(std::size_t cycle) {
  return "adapt/unknowns/" + std::to_string(cycle);
}

}  // namespace

std::string GoalHistory::key_of(std::size_t cycle, std::size_t goal) const {
  return "adapt/" + std::to_string(cycle) + "/" + settings_.goals[goal].identity();
}

void GoalHistory::add_cycle(double unknowns, const std::vector<GoalEstimate>& estimates) {
  ledger_.set(unknowns_key(n_cycles_), unknowns);
  for (std::size_t goal = 0; goal < estimates.size(); ++goal) {
    const std::string key = key_of(n_cycles_, goal);
    ledger_.set(key + "/value", estimates[goal].value);
    ledger_.set(key + "/error", estimates[goal].error);
    ledger_.set(key + "/typical_size", estimates[goal].typical_size);
  }
  ++n_cycles_;
}

/// A resumed run may have goals that its first cycles lacked.
GoalEstimate GoalHistory::at(std::size_t cycle, std::size_t goal) const {
  const auto stored = [&](const std::string& part) {
    return ledger_.find(key_of(cycle, goal) + part).value_or(NAN);
  };
  return {stored("/value"), stored("/error"), stored("/typical_size")};
}

std::string GoalHistory::table() const {
  std::string text = "cycle,unknowns";
  for (const QuantitySettings& goal : settings_.goals) {
    text += ',' + csv_text(goal.name) + ',' + csv_text(goal.name + "_error");
  }
  for (std::size_t cycle = 0; cycle < n_cycles_; ++cycle) {
    text += '\n' + std::to_string(cycle) + ',' +
            csv_number(ledger_.find(unknowns_key(cycle)).value_or(NAN));
    for (std::size_t goal = 0; goal < settings_.goals.size(); ++goal) {
      text += ',' + csv_number(at(cycle, goal).value) + ',' + csv_number(at(cycle, goal).error);
    }
  }
  return text + '\n';
}

double GoalHistory::drift(std::size_t goal) const {
  if (n_cycles_ < 2) {
    return NAN;
  }
  const GoalEstimate before = at(n_cycles_ - 2, goal);
  return std::abs(last(goal).value + last(goal).error - before.value - before.error);
}

double GoalHistory::bound(std::size_t goal) const {
  return std::abs(last(goal).error) + (std::isnan(drift(goal)) ? 0 : drift(goal));
}

bool GoalHistory::is_near_zero(std::size_t goal) const {
  const auto [value, error, typical_size] = last(goal);
  return std::abs(value + error) <= std::max(2 * bound(goal), share_of_noise * typical_size);
}

double GoalHistory::allowed_error(std::size_t goal, double tolerance) const {
  const auto [value, error, typical_size] = last(goal);
  const double given = settings_.absolute_tolerance(goal);
  const double size = std::abs(value + error);
  if (given == 0 && is_near_zero(goal)) {
    return std::max(tolerance * std::max(size, share_for_zero * typical_size),
                    share_of_noise * typical_size);
  }
  return std::max(given, tolerance * size);
}

std::vector<std::size_t> GoalHistory::unmet_goals() const {
  std::vector<std::size_t> unmet;
  for (std::size_t goal = 0; goal < settings_.goals.size(); ++goal) {
    if (std::isnan(drift(goal)) || !(bound(goal) <= allowed_error(goal))) {
      unmet.push_back(goal);
    }
  }
  return unmet;
}

}  // namespace efflux
