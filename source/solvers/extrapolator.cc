#include <efflux/base/ranks.h>
#include <efflux/solvers/extrapolator.h>

#include <algorithm>
#include <cmath>

namespace efflux {
namespace {

constexpr std::size_t most_terms = 9;
constexpr std::size_t cached_entries = 1024;

}  // namespace

void Extrapolator::predict(double time, Vector& x) const {
  if (times_.empty() || time <= times_.front()) {
    return;
  }
  for (std::size_t begin = 0; begin < x.size(); begin += cached_entries) {
    const std::size_t size = std::min(cached_entries, x.size() - begin);
    double* const sum = &x[begin];
    std::copy_n(&differences_[0][begin], size, sum);
    double factor = 1;
    for (unsigned j = 1; j < n_terms_; ++j) {
      factor *= time - times_[j - 1];
      const double* const term = &differences_[j][begin];
      for (std::size_t k = 0; k < size; ++k) {
        sum[k] += factor * term[k];
      }
    }
  }
}

void Extrapolator::record(double time, const Vector& x) {
  if (!times_.empty() && time <= times_.front()) {
    times_.clear();
  }
  if (std::isinf(time)) {
    return;
  }
  const std::size_t depth = std::min({times_.size() + 1, n_terms_ + std::size_t{2}, most_terms});
  times_.insert(times_.begin(), time);
  times_.resize(depth);
  while (differences_.size() < depth) {
    differences_.emplace_back(x.size());
  }

  // Difference j is what the guess with j terms missed, once it is scaled below.
  const std::size_t owned = nodes_.owned_size(x);
  std::vector<double> misses(depth);
  spare_.resize(cached_entries);
  for (std::size_t begin = 0; begin < x.size(); begin += cached_entries) {
    const std::size_t size = std::min(cached_entries, x.size() - begin);
    double* const carry = spare_.data();
    std::copy_n(&x[begin], size, carry);
    for (std::size_t j = 0; j < depth; ++j) {
      misses[j] += begin < owned ? dot(carry, carry, std::min(size, owned - begin)) : 0;
      const double over_span = j + 1 < depth ? 1 / (time - times_[j + 1]) : 0;
      double* const stored = &differences_[j][begin];
      for (std::size_t k = 0; k < size; ++k) {
        const double newer = carry[k];
        carry[k] = (newer - stored[k]) * over_span;
        stored[k] = newer;
      }
    }
  }
  ranks::sum(misses.data(), misses.size());

  double factor = 1;
  for (std::size_t j = 1; j < depth; ++j) {
    factor *= time - times_[j];
    misses[j] = factor * std::sqrt(misses[j]);
  }
  n_terms_ = depth == 1 ? 1 : std::min_element(misses.begin() + 1, misses.end()) - misses.begin();
  n_terms_ += n_terms_ + 1 == depth ? 1 : 0;  // still shrinking
}

}  // namespace efflux
