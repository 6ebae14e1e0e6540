#include <efflux/base/ranks.h>
#include <efflux/linear/extrapolator.h>

#include <algorithm>
#include <cmath>

namespace efflux {

std::vector<double> Extrapolator::weights(double time, unsigned count) const {
  std::vector<double> result(count, 1.0);
  for (unsigned i = 0; i < count; ++i) {
    for (unsigned j = 0; j < count; ++j) {
      result[i] *= i == j ? 1 : (time - times_[j]) / (times_[i] - times_[j]);
    }
  }
  return result;
}

void Extrapolator::predict(double time, Vector& x) const {
  if (!times_.empty() && time > times_.front()) {
    set_combination(x, weights(time, n_used_), solutions_);
    // No solve corrects a ghost's own rounding error, which extrapolation would make grow.
    nodes_.update_ghosts(x);
  }
}

double Extrapolator::relative_miss(unsigned count, double step) const {
  const double miss =
      count <= derivatives_.size() ? derivatives_[count - 1] * std::pow(step, count) : 0;
  return std::isfinite(miss) ? miss : 0;
}

void Extrapolator::choose_degree(double time, const Vector& x) {
  // A sample of the entries tells as much as all of them, which would double the memory traffic.
  constexpr std::size_t most_samples = 1000;
  const std::size_t sample_stride =
      13 * simd_width * (1 + nodes_.owned_size(x) / (13 * simd_width * most_samples));
  std::vector<std::vector<double>> factors;
  for (unsigned count = 1; count <= times_.size(); ++count) {
    factors.push_back(weights(time, count));
  }
  std::vector<Simd> squares(factors.size() + 1);  // the last is that of x
  for (std::size_t k = 0; k + simd_width <= nodes_.owned_size(x); k += sample_stride) {
    squares.back() += load(&x[k]) * load(&x[k]);
    for (unsigned degree = 0; degree < factors.size(); ++degree) {
      Simd miss = load(&x[k]);
      for (unsigned i = 0; i <= degree; ++i) {
        miss -= factors[degree][i] * load(&solutions_[i][k]);
      }
      squares[degree] += miss * miss;
    }
  }
  std::vector<double> misses(squares.size());
  std::transform(squares.begin(), squares.end(), misses.begin(), lane_sum<>);
  ranks::sum(misses.data(), misses.size());
  const double square = misses.back();
  misses.pop_back();
  double remainder = 1;  // Lagrange's, over the derivative
  for (unsigned k = 0; k < misses.size() && square > 0; ++k) {
    remainder *= (time - times_[k]) / (k + 1);
    derivatives_.push_back(std::sqrt(misses[k] / square) / remainder);
  }
  const unsigned best = std::min_element(misses.begin(), misses.end()) - misses.begin();
  n_used_ = best + (best + 1 == misses.size() ? 2 : 1);  // one more while it keeps improving
}

void Extrapolator::record(double time, const Vector& x) {
  constexpr unsigned most_solutions = 9;
  derivatives_.clear();
  if (times_.empty() || time <= times_.front()) {
    times_.clear();
    n_used_ = 1;
  } else {
    choose_degree(time, x);
  }
  n_used_ = std::min(n_used_, most_solutions);
  times_.insert(times_.begin(), time);
  times_.resize(std::min<std::size_t>({times_.size(), n_used_ + 1, most_solutions}));
  solutions_.resize(std::max(solutions_.size(), times_.size()));
  std::rotate(solutions_.begin(), solutions_.begin() + times_.size() - 1,
              solutions_.begin() + times_.size());
  solutions_.front() = x;
}

}  // namespace efflux
