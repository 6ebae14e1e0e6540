#pragma once

#include <array>
#include <cmath>

/// Richardson's extrapolation of a result q(s) = q(0) + C s^p in the size s of a step or a cell.
namespace efflux::richardson {

/// The error of the coarser of two results, exact less ours. `change` is the finer less the
/// coarser, and `ratio` the coarser size over the finer.
inline double error_of_coarser(double change, double ratio, double order) {
  return change / (1 - std::pow(ratio, -order));
}

/// The p of three results, whose sizes fall or rise by any ratios. It is NaN unless they approach a
/// limit from one side.
double observed_order(const std::array<double, 3>& sizes, const std::array<double, 3>& results);

}  // namespace efflux::richardson
