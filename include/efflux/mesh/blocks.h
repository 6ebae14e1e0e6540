#pragma once

#include <efflux/mesh/coarse_mesh.h>

namespace efflux {

/// One block of a block-structured mesh: the image under `map` of a uniformly divided unit square
/// or cube.
struct Block {
  std::array<unsigned, 3> cells{1, 1, 1};
  std::function<Coordinates(const Coordinates&)> map;  ///< must have a positive Jacobian
  std::array<int, 6> patch{};                          ///< of each side, or CoarseMesh::interior
};

/// Builds a mesh from blocks by merging the vertices that coincide. The blocks must conform where
/// they meet. Patch i becomes the boundary with the number i and the name names[i].
CoarseMesh join_blocks(unsigned dimension, const std::vector<Block>& blocks,
                       const std::vector<std::string>& names, const std::string& source);

/// Extrudes a 2D block along z in `layers` cells. `height` maps [0, 1] to z.
Block extruded(Block plane, unsigned layers, const std::function<double(double)>& height,
               int bottom_patch, int top_patch);

/// Grades cells geometrically. It maps [0, 1] to itself by (ratio^s - 1) / (ratio - 1), whose slope
/// at 1 is `ratio` times that at 0.
double graded(double s, double ratio);

/// Returns one of the four 2D blocks of an O-grid between a square and a concentric circle: the one
/// that faces the angle `quarter` * 90 degrees. Its first coordinate runs outward.
Block square_to_circle(unsigned quarter, const Coordinates& centre, double half_side, double radius,
                       double grading);

}  // namespace efflux
