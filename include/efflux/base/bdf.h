#pragma once

#include <vector>

namespace efflux {

/// Backward differences on unequal steps: Du = leading u^{k+1} - sum_j history[j] u^{k-j},
/// and the extrapolation u* = sum_j extrapolation[j] u^{k-j}.
struct Bdf {
  /// The new step and those before it, newest first. Their number is the order.
  explicit Bdf(const std::vector<double>& steps);

  double leading = 0;  ///< beta over the step
  std::vector<double> history;
  std::vector<double> extrapolation;
};

}  // namespace efflux
