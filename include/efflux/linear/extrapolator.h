#pragma once

#include <efflux/discretization/nodes/nodes.h>

namespace efflux {

/// Guesses the next solution by a polynomial through the earlier ones. The degree follows the
/// data: it is the one that would have guessed the newest solution best.
class Extrapolator {
 public:
  explicit Extrapolator(const Nodes& nodes) : nodes_(nodes) {}

  /// Leaves x alone if nothing before `time` is known.
  void predict(double time, Vector& x) const;

  /// A time that is not after the last one starts afresh.
  void record(double time, const Vector& x);

  void clear() { times_.clear(); }

 private:
  /// Lagrange's weights at `time` of the newest `count` solutions.
  std::vector<double> weights(double time, unsigned count) const;
  void choose_degree(double time, const Vector& x);

  const Nodes& nodes_;
  std::vector<double> times_;  ///< the newest first
  std::vector<Vector> solutions_;
  unsigned n_used_ = 1;
};

}  // namespace efflux
