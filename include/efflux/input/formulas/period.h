#pragma once

#include <functional>
#include <optional>
#include <vector>

namespace efflux {

/// The smallest T in [shortest, longest] with f(t + T) = f(t) for every signal f and for t in
/// [first_time, last_time]. Constant signals are ignored. There is none if all are constant, or if
/// one is not finite or does not repeat.
/// Signals are called up to 1.3 `longest` past `last_time`, so a table may record a miss.
std::optional<double> find_period(const std::vector<std::function<double(double)>>& signals,
                                  double first_time, double last_time, double shortest,
                                  double longest);

}  // namespace efflux
