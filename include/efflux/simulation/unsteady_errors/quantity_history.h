#pragma once

#include <filesystem>
#include <vector>

namespace efflux {

/// A run's quantities.csv, read back.
class QuantityHistory {
 public:
  /// Throws RunError if the file is missing or damaged.
  QuantityHistory(const std::filesystem::path& folder, std::size_t n_quantities);

  /// The equal step that would err as much, in a scheme of this order. The mean step is no measure
  /// of that, since an adaptive run begins with many short ones.
  double equivalent_step(double order) const;

  /// The ends of the steps from this time on. The last is always among them.
  std::vector<double> times_from(double start) const;

  /// One quantity at any times, interpolated between the steps. All are NaN if it is not finite
  /// during those times.
  std::vector<double> values_at(std::size_t quantity, const std::vector<double>& times) const;

 private:
  std::vector<double> times_;
  std::vector<std::vector<double>> columns_;
};

}  // namespace efflux
