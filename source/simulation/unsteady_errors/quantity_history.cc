#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/tables/spline.h>
#include <efflux/simulation/unsteady_errors/quantity_history.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fstream>

namespace efflux {

QuantityHistory::QuantityHistory(const std::filesystem::path& folder, std::size_t n_quantities)
    : columns_(n_quantities) {
  const std::filesystem::path path = folder / "quantities.csv";
  std::ifstream file(path);
  std::string line;
  std::getline(file, line);  // the header
  bool is_whole = true;
  while (is_whole && std::getline(file, line)) {
    const std::vector<std::string> cells = split(line, ',');
    is_whole = cells.size() == n_quantities + 1;
    for (std::size_t i = 0; is_whole && i < cells.size(); ++i) {
      double& number = (i == 0 ? times_ : columns_[i - 1]).emplace_back();
      const char* const end = cells[i].data() + cells[i].size();
      is_whole = std::from_chars(cells[i].data(), end, number).ptr == end;
    }
  }
  if (!is_whole || times_.empty() || !std::is_sorted(times_.begin(), times_.end())) {
    throw RunError(path.string() + " is missing or damaged; run again without --resume");
  }
}

double QuantityHistory::equivalent_step(double order) const {
  double sum = 0;
  for (std::size_t i = 0; i < times_.size(); ++i) {
    sum += std::pow(times_[i] - (i > 0 ? times_[i - 1] : 0), order + 1);
  }
  return std::pow(sum / times_.back(), 1 / order);
}

std::vector<double> QuantityHistory::times_from(double start) const {
  return {std::lower_bound(times_.begin(), times_.end() - 1, start), times_.end()};
}

std::vector<double> QuantityHistory::values_at(std::size_t quantity,
                                               const std::vector<double>& times) const {
  // Earlier steps stay out: the spike of a sudden start would make the spline ring.
  const auto first = std::upper_bound(times_.begin() + 1, times_.end(), times.front()) - 1;
  const std::vector<double>& column = columns_[quantity];
  const std::vector<double> known(column.begin() + (first - times_.begin()), column.end());
  std::function<double(double)> curve;
  if (std::all_of(known.begin(), known.end(), [](double value) { return std::isfinite(value); })) {
    curve = known.size() > 1 ? spline_through({first, times_.end()}, known, false)
                             : [&](double) { return known.front(); };
  }
  std::vector<double> values(times.size(), NAN);
  if (curve) {
    std::transform(times.begin(), times.end(), values.begin(), curve);
  }
  return values;
}

}  // namespace efflux
