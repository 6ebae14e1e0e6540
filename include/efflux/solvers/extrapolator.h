#pragma once

#include <efflux/discretization/nodes.h>

namespace efflux {

/// Guesses the next solution from the earlier ones, by Newton's polynomial. The degree follows the
/// data: it ends where the terms stop shrinking.
class Extrapolator {
 public:
  explicit Extrapolator(const Nodes& nodes) : nodes_(nodes) {}

  /// Leaves x alone if nothing before `time` is known.
  void predict(double time, Vector& x) const;

  /// A time that is not after the last one starts afresh. Minus infinity is not recorded.
  void record(double time, const Vector& x);

 private:
  const Nodes& nodes_;
  std::vector<double> times_;        ///< the newest first
  std::vector<Vector> differences_;  ///< divided, of the newest 1, 2, ... solutions
  unsigned n_terms_ = 0;
  Vector spare_;
};

}  // namespace efflux
