#pragma once

#include <functional>
#include <optional>
#include <vector>

namespace efflux {

/// Finds the common period of functions of time: the smallest T in [shortest, longest] with
/// f(t + T) = f(t) for every signal f, at sampled times t in [first_time, last_time]. Constant
/// signals are ignored. Returns nothing if all are constant, or if one is not finite or does not
/// repeat.
///
/// Signals are evaluated up to 1.3 `longest` past `last_time`, so a DataTable that they call may
/// record a time outside its range.
std::optional<double> find_period(const std::vector<std::function<double(double)>>& signals,
                                  double first_time, double last_time, double shortest,
                                  double longest);

}  // namespace efflux
