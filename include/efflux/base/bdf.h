#pragma once

#include <vector>

namespace efflux {

/// The coefficients of a backward differentiation formula (BDF) on steps of unequal length.
///
/// The time derivative at the new level is Du = leading u^{k+1} - sum_j history[j] u^{k-j}, and the
/// extrapolation to that level is u* = sum_j extrapolation[j] u^{k-j}.
struct Bdf {
  /// `steps` holds the lengths of the new step and of those before it, newest first. Their number
  /// is the order of the formula.
  explicit Bdf(const std::vector<double>& steps);

  double leading = 0;  ///< beta / tau, where tau is the new step
  std::vector<double> history;
  std::vector<double> extrapolation;
  std::vector<double> spacings;  ///< the steps that it was made from

  /// When u^{k-level} holds, if the step goes to `time`.
  double time_of(unsigned level, double time) const;
};

}  // namespace efflux
