#pragma once

#include <efflux/adaptivity/settings.h>
#include <efflux/state/ledger.h>

namespace efflux {

/// A goal on one mesh.
struct GoalEstimate {
  double value;
  double error;         ///< the exact value less this one; NaN if it could not be estimated
  double typical_size;  ///< as Quantity has it
};

/// The estimates of all cycles, and what they allow us to claim. It keeps them in the ledger.
class GoalHistory {
 public:
  GoalHistory(const AdaptSettings& settings, Ledger& ledger)
      : settings_(settings), ledger_(ledger), n_cycles_(ledger.count("adapt/cycles")) {}

  void add_cycle(double unknowns, const std::vector<GoalEstimate>& estimates);
  std::size_t n_cycles() const { return n_cycles_; }
  /// As adapt.csv has it.
  std::string table() const;

  // The others tell of the last cycle.

  GoalEstimate last(std::size_t goal) const { return at(n_cycles_ - 1, goal); }

  /// The size of the estimate, plus how far the corrected value has moved since the cycle before.
  /// The second part is the error of the next degree itself, which the estimate cannot see. It
  /// keeps errors that happen to cancel from passing for convergence.
  double bound(std::size_t goal) const;
  /// Whether the value cannot be told from 0, so that a relative error means nothing.
  bool is_near_zero(std::size_t goal) const;
  double allowed_error(std::size_t goal, double tolerance) const;
  double allowed_error(std::size_t goal) const { return allowed_error(goal, settings_.tolerance); }
  /// The goals that are not yet known to be within their tolerances.
  std::vector<std::size_t> unmet_goals() const;

 private:
  std::string key_of(std::size_t cycle, std::size_t goal) const;
  GoalEstimate at(std::size_t cycle, std::size_t goal) const;
  /// NaN if the cycle before has no estimate.
  double drift(std::size_t goal) const;

  const AdaptSettings& settings_;
  Ledger& ledger_;
  std::size_t& n_cycles_;
};

}  // namespace efflux
