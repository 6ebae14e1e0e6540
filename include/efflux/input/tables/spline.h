#pragma once

#include <functional>
#include <vector>

namespace efflux {

/// Returns an interpolant through two or more points with increasing times. It is a cubic spline,
/// or Steffen's monotone cubic if the spline would overshoot by more than 5 % of the values' range.
///
/// Two points with the same time make a jump, and each side is interpolated separately. Periodic
/// data without jumps must have equal first and last values. Outside the times the interpolant
/// keeps its end values, even if it is periodic. The function is empty if the numbers overflow.
std::function<double(double)> spline_through(const std::vector<double>& times,
                                             const std::vector<double>& values, bool periodic);

}  // namespace efflux
