#pragma once

#include <efflux/discretization/nodes/nodes.h>

namespace efflux {

/// Anderson's acceleration of an iteration x -> g(x) on a velocity and a pressure: of the
/// combinations of the results so far, it takes the one whose velocity would change least.
class Anderson {
 public:
  Anderson(const Nodes& velocity_nodes, unsigned depth) : nodes_(velocity_nodes), depth_(depth) {}

  /// Takes a result and the change that led to it, and turns the result into the next x.
  /// Collective.
  void accelerate(const Vector& change, Vector& u, Vector& p);

  /// For when g has become another function.
  void forget();

 private:
  const Nodes& nodes_;
  unsigned depth_;
  // Differences between iterations. Those of the change are orthonormal.
  std::vector<Vector> changes_;
  std::vector<Vector> velocities_;
  std::vector<Vector> pressures_;
  Vector last_change_;
  Vector last_velocity_;
  Vector last_pressure_;
  bool has_last_ = false;
};

}  // namespace efflux
