#pragma once

#include <efflux/mesh/coarse_mesh.h>

#include <vector>

namespace efflux {

/// A boundary patch whose flat faces seem to stand for a curved wall. Refinement converges to the
/// flow between the facets, not to that along the wall.
struct Facets {
  unsigned patch;
  double angle;   ///< the typical kink between two facets, in radians
  double gap;     ///< the facets' mean distance from the smooth wall through their vertices
  double radius;  ///< that wall's typical radius of curvature; of its two, the smaller
};

/// Returns the patches that have at least three shallow kinks in a row that turn the same way.
/// Kinks above 40 degrees are corners. Faces with curved edges, as in a second-order mesh, are
/// taken to be the true wall.
std::vector<Facets> find_facets(const CoarseMesh& mesh);

}  // namespace efflux
