#pragma once

#include <efflux/mesh/coarse_mesh.h>

namespace efflux {

/// A structured piece of a mesh: the image of an evenly divided unit square or cube.
struct Block {
  std::array<unsigned, 3> cells{1, 1, 1};
  std::function<Coordinates(const Coordinates&)> map;  ///< right-handed
  std::array<int, 6> patch{};                          ///< of each side, or CoarseMesh::interior
};

/// Joins blocks where their vertices meet. Patch i becomes the boundary with number i and names[i].
CoarseMesh join_blocks(unsigned dimension, const std::vector<Block>& blocks,
                       const std::vector<std::string>& names, const std::string& source);

/// A plane block carried along z. `height` maps [0, 1] to z.
Block extruded(Block plane, unsigned layers, const std::function<double(double)>& height,
               int bottom_patch, int top_patch);

/// Maps [0, 1] to itself so that cells grow evenly, the last `ratio` times the first.
double graded(double s, double ratio);

/// One of four plane blocks between a square and a circle with the same centre, on the side that
/// faces angle `quarter` * 90 degrees. Its first coordinate runs outward.
Block square_to_circle(unsigned quarter, const Coordinates& centre, double half_side, double radius,
                       double grading);

}  // namespace efflux
