#pragma once

#include <efflux/mesh/gmsh/file.h>

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

namespace efflux::gmsh {

constexpr unsigned no_node = std::numeric_limits<unsigned>::max();

/// The nodes at up to `n` corners, ascending and padded: the same for all elements that share them.
template <std::size_t n>
std::array<unsigned, n> sorted_nodes(const File& file, const Element& element, CornerSet corners) {
  std::array<unsigned, n> nodes{};
  nodes.fill(no_node);
  for (unsigned corner = 0, i = 0; i < n && only(corner) <= corners; ++corner) {
    if (corners & only(corner)) {
      nodes[i++] = file.node(element, corner);
    }
  }
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

using FaceKey = std::array<unsigned, 4>;

/// Each list ascends.
struct Faces {
  std::vector<FaceKey> boundary;
  std::vector<FaceKey> inner;
};

/// Refuses elements that do not fit together. Needs their handedness.
Faces find_faces(const File& file, unsigned dimension, const Cursor& in);

}  // namespace efflux::gmsh
