#pragma once

#include <efflux/base/vector.h>

namespace efflux {

/// The fields of another run on the nodes of a space, as complete vectors.
struct InterpolatedFlow {
  Vector velocity;
  Vector pressure;
  /// One is empty if that run did not have it, and NaN where it had no mesh.
  std::vector<Vector> scalars{};
  double share_outside =
      0;  ///< of the nodes: more than a cell from the other mesh, and left at rest
};

}  // namespace efflux
