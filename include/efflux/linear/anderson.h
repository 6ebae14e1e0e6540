#pragma once

#include <efflux/discretization/nodes/nodes.h>

namespace efflux {

/// Anderson acceleration of a fixed-point iteration x -> g(x) on a velocity and a pressure.
///
/// The next iterate is sum_i c_i g(x_i) over the recent iterates, with sum_i c_i = 1. The c_i
/// minimise the Euclidean norm of the velocity in sum_i c_i (g(x_i) - x_i). The history restarts
/// once it holds `depth` differences.
class Anderson {
 public:
  Anderson(const Nodes& velocity_nodes, unsigned depth) : nodes_(velocity_nodes), depth_(depth) {}

  /// Replaces u and p, which come in as g(x), by the next iterate. `change` is the velocity of
  /// g(x) - x. Collective.
  void accelerate(const Vector& change, Vector& u, Vector& p);

  /// Discards the history. Call it when g changes.
  void forget();

 private:
  const Nodes& nodes_;
  unsigned depth_;
  // The differences between successive iterations, combined so that `changes_` is orthonormal.
  std::vector<Vector> changes_;
  std::vector<Vector> velocities_;
  std::vector<Vector> pressures_;
  Vector last_change_;
  Vector last_velocity_;
  Vector last_pressure_;
  bool has_last_ = false;
};

}  // namespace efflux
