#pragma once

#include <array>

namespace efflux {

/// Backward differences on unequal steps: Du = (beta / step) u^{k+1} - sum_j history[j] u^{k-j},
/// and the extrapolation u* = sum_j extrapolation[j] u^{k-j}.
struct Bdf {
  double step = 0;
  double beta = 1;
  std::array<double, 2> history{};
  std::array<double, 2> extrapolation{};

  static Bdf first_order(double step) { return {step, 1, {1 / step, 0}, {1, 0}}; }

  static Bdf second_order(double step, double previous_step) {
    const double ratio = step / previous_step;
    return {step,
            (1 + 2 * ratio) / (1 + ratio),
            {(1 + ratio) / step, -ratio * ratio / ((1 + ratio) * step)},
            {1 + ratio, -ratio}};
  }

  /// The weight of u^{k+1} in Du.
  double leading() const { return beta / step; }
};

}  // namespace efflux
