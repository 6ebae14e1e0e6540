#pragma once

#include <efflux/base/vector.h>

namespace efflux {

/// Of a symmetric positive definite matrix, from the weakest to the strongest.
enum class InverseKind { incomplete_lu, amg, direct };

/// The inverse of a matrix, exact or approximate.
class Inverse {
 public:
  virtual ~Inverse() = default;

  /// From an assembled vector to values on every copy of a node. Links are left unfilled.
  virtual void apply(const Vector& right_side, Vector& solution) = 0;
};

}  // namespace efflux
