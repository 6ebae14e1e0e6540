#include <efflux/mesh/blocks.h>
#include <efflux/mesh/shapes.h>

#include <cmath>

namespace efflux {
namespace {

/// Maps [0, 1] to itself, smoothly, with `ratio` times the slope in the middle as at the ends.
double clustered(double s, double ratio) {
  if (ratio == 1) {
    return s;
  }
  const double strength = std::acosh(std::sqrt(ratio));
  return 0.5 + 0.5 * std::tanh(strength * (2 * s - 1)) / std::tanh(strength);
}

std::vector<Block> disc_blocks(double radius) {
  const double half_side = 0.4 * radius;
  Block core;
  core.patch.fill(CoarseMesh::interior);
  core.map = [=](const Coordinates& s) {
    return Coordinates{half_side * (2 * s[0] - 1), half_side * (2 * s[1] - 1), 0};
  };
  std::vector<Block> blocks{core};
  for (unsigned quarter = 0; quarter < 4; ++quarter) {
    blocks.push_back(square_to_circle(quarter, {}, half_side, radius, 1));
    blocks.back().patch[1] = 0;
  }
  return blocks;
}

}  // namespace

CoarseMesh box_mesh(unsigned dimension, const Coordinates& lower, const Coordinates& upper,
                    const std::array<unsigned, 3>& cells, const Coordinates& grading) {
  Block block{{cells[0], cells[1], dimension == 3 ? cells[2] : 1}, {}, {0, 1, 2, 3, 4, 5}};
  block.map = [=](const Coordinates& s) {
    Coordinates point{};
    for (unsigned d = 0; d < dimension; ++d) {
      point[d] = lower[d] + clustered(s[d], grading[d]) * (upper[d] - lower[d]);
    }
    return point;
  };
  std::vector<std::string> names{"left", "right", "bottom", "top", "back", "front"};
  names.resize(2 * dimension);
  return join_blocks(dimension, {block}, names, "the built-in box");
}

CoarseMesh disc_mesh(double radius) {
  return join_blocks(2, disc_blocks(radius), {"wall"}, "the built-in disc");
}

CoarseMesh pipe_mesh(double radius, double length, unsigned layers) {
  const auto height = [length](double s) { return length * s; };
  std::vector<Block> blocks = disc_blocks(radius);
  for (Block& block : blocks) {
    block = extruded(block, layers, height, 1, 2);
  }
  return join_blocks(3, blocks, {"wall", "inlet", "outlet"}, "the built-in pipe");
}

}  // namespace efflux
