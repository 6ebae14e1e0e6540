#pragma once

#include <functional>
#include <vector>

namespace efflux {

/// The curve through two or more points with increasing times: a cubic spline, or Steffen's
/// monotone cubic if that would overshoot. Two points with the same time end one such curve and
/// begin the next. A periodic one without these jumps needs equal values at its ends.
/// It keeps its end values outside the times, and is empty if the numbers overflow.
std::function<double(double)> spline_through(const std::vector<double>& times,
                                             const std::vector<double>& values, bool periodic);

}  // namespace efflux
