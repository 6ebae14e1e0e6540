#pragma once

#include <efflux/base/vector.h>

namespace efflux {

/// The derivative of a measured number Q by the flow:
///
///   dQ = velocity . du + pressure . dp - test . dR,
///
/// where R is the momentum's residual, from which the forces on walls are taken.
struct Sensitivity {
  Vector velocity;  ///< local
  Vector pressure;  ///< local
  Vector test;      ///< complete
  /// Likewise for each scalar and its own residual.
  std::vector<Vector> scalars{};
  std::vector<Vector> scalar_tests{};
};

}  // namespace efflux
