#include <efflux/base/ranks.h>
#include <efflux/linear/anderson.h>

namespace efflux {

void Anderson::forget() {
  changes_.clear();
  velocities_.clear();
  pressures_.clear();
  has_last_ = false;
}

void Anderson::accelerate(const Vector& change, Vector& u, Vector& p) {
  const auto removing_factors = [this](const Vector& x) {
    std::vector<double> factors(changes_.size());
    for (unsigned j = 0; j < factors.size(); ++j) {
      factors[j] = -dot(changes_[j].data(), x.data(), nodes_.owned_size(x));
    }
    ranks::sum(factors.data(), factors.size());
    return factors;
  };
  if (changes_.size() == depth_) {
    forget();
  }
  if (std::exchange(has_last_, true)) {
    add(last_change_, -1, change);
    add(last_velocity_, -1, u);
    add(last_pressure_, -1, p);
    const std::vector<double> factors = removing_factors(last_change_);
    add_combination(last_change_, factors, changes_);
    // A change that merely repeats itself is a drift, with no end to leap to.
    if (const double norm = nodes_.norm(last_change_); norm > 1e-4 * nodes_.norm(change)) {
      add_combination(last_velocity_, factors, velocities_);
      add_combination(last_pressure_, factors, pressures_);
      scale(changes_.emplace_back(last_change_), 1 / norm);
      scale(velocities_.emplace_back(last_velocity_), 1 / norm);
      scale(pressures_.emplace_back(last_pressure_), 1 / norm);
    }
  }
  last_change_ = change;
  last_velocity_ = u;
  last_pressure_ = p;
  const std::vector<double> factors = removing_factors(change);
  add_combination(u, factors, velocities_);
  add_combination(p, factors, pressures_);
}

}  // namespace efflux
