#include <efflux/base/richardson.h>

namespace efflux::richardson {

double observed_order(const std::array<double, 3>& sizes, const std::array<double, 3>& results) {
  if (sizes[0] < sizes[2]) {
    return observed_order({sizes[2], sizes[1], sizes[0]}, {results[2], results[1], results[0]});
  }
  // The second change over the first, which falls as the order rises.
  const auto decay_at = [&](double order) {
    return (1 - std::pow(sizes[2] / sizes[1], order)) / (std::pow(sizes[0] / sizes[1], order) - 1);
  };
  const double decay = (results[2] - results[1]) / (results[1] - results[0]);
  double low = 1e-3;
  double high = 1e3;
  if (!(sizes[0] > sizes[1] && sizes[1] > sizes[2] && decay < decay_at(low) &&
        decay > decay_at(high))) {
    return NAN;
  }
  while (high - low > 1e-14 * high) {
    const double middle = (low + high) / 2;
    (decay < decay_at(middle) ? low : high) = middle;
  }
  return high;
}

}  // namespace efflux::richardson
