#include <efflux/base/bdf.h>
#include <algorithm>

#include <numeric>

namespace efflux {

/// Du differentiates, and u* evaluates, a Lagrange interpolant in time at the new level.
Bdf::Bdf(const std::vector<double>& steps) {
  spacings = steps;
  std::vector<double> ages(steps.size());
  std::partial_sum(steps.begin(), steps.end(), ages.begin());
  for (std::size_t j = 0; j < ages.size(); ++j) {
    double weight = 1;
    for (std::size_t i = 0; i < ages.size(); ++i) {
      weight *= i == j ? 1 : ages[i] / (ages[i] - ages[j]);
    }
    extrapolation.push_back(weight);
    history.push_back(weight / ages[j]);
    leading += 1 / ages[j];
  }
}

double Bdf::time_of(unsigned level, double time) const {
  return std::max(time - std::reduce(spacings.begin(), spacings.begin() + level + 1), 0.0);
}

}  // namespace efflux
