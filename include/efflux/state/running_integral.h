#pragma once

#include <efflux/base/bdf.h>
#include <efflux/state/state.h>

#include <array>
#include <utility>

namespace efflux {

/// The integral of a rate over a run, by the run's own backward differences. Its levels are in the
/// ledger, under the prefix and their number.
class RunningIntegral {
 public:
  RunningIntegral(Ledger& totals, const std::string& prefix) {
    for (unsigned level = 0; level < levels_.size(); ++level) {
      levels_[level] = &totals.number(prefix + std::to_string(level));
    }
  }

  double value() const { return *levels_.front(); }

  /// `rate` is that at the step's end.
  void add_step(const Bdf& bdf, double rate) {
    for (std::size_t level = 0; level < bdf.history.size(); ++level) {
      rate += bdf.history[level] * *levels_[level];
    }
    add_level(rate / bdf.leading);
  }

  void add_level(double newest) {
    for (double* level : levels_) {
      std::swap(*level, newest);
    }
  }

 private:
  std::array<double*, highest_order> levels_{};
};

}  // namespace efflux
