#include <efflux/adaptivity/marking.h>
#include <efflux/base/ranks.h>

#include <array>
#include <numeric>

namespace efflux {

double total(const Vector& of_cells) {
  return ranks::sum(std::accumulate(of_cells.begin(), of_cells.end(), 0.0));
}

Vector as_shares(Vector of_cells) {
  if (const double sum = total(of_cells); !(sum > 1e-300 && std::isfinite(sum))) {
    std::fill(of_cells.begin(), of_cells.end(), 1);
  }
  scale(of_cells, 1 / total(of_cells));
  return of_cells;
}

Marks mark_largest(const std::vector<CellKey>& keys, const Vector& errors, double part,
                   double most_cells) {
  constexpr double nearly = 0.99;
  const double wanted = part * total(errors);
  double high = ranks::max(largest_magnitude(errors));
  double low = 1e-12 * high;
  while (low < nearly * high) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    std::array<double, 2> above{};  // the error, and the number of cells
    for (const double error : errors) {
      above[0] += error >= middle ? error : 0;
      above[1] += error >= middle ? 1 : 0;
    }
    ranks::sum(above.data(), above.size());
    (above[0] >= wanted || above[1] >= most_cells ? low : high) = middle;
  }
  Marks marks;
  for (std::size_t cell = 0; cell < keys.size(); ++cell) {
    if (errors[cell] >= nearly * low) {
      marks[keys[cell]] = Mark::refine;
    }
  }
  return marks;
}

}  // namespace efflux
