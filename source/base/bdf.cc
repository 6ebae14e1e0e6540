#include <efflux/base/bdf.h>

#include <numeric>

namespace efflux {

/// Du differentiates, and u* evaluates, a Lagrange interpolant in time at the new level.
Bdf::Bdf(const std::vector<double>& steps) {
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

}  // namespace efflux
