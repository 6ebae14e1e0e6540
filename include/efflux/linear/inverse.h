#pragma once

#include <efflux/base/vector.h>

namespace efflux {

/// The preconditioners for a symmetric positive definite matrix, from the weakest to the strongest.
enum class InverseKind { incomplete_lu, amg, direct };

/// The interface of preconditioners and direct solvers: an approximate or exact inverse of a
/// matrix.
class Inverse {
 public:
  virtual ~Inverse() = default;

  /// Applies the inverse to `right_side`, which must be an assembled vector. The solution is set at
  /// owned and ghost nodes, but not at hanging and periodic ones: Nodes::fill_links completes it.
  /// Collective.
  virtual void apply(const Vector& right_side, Vector& solution) = 0;
};

}  // namespace efflux
