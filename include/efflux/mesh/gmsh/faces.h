#pragma once

#include <efflux/mesh/gmsh/file.h>

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

namespace efflux::gmsh {

constexpr unsigned no_node = std::numeric_limits<unsigned>::max();

/// Returns the nodes at up to `n` corners, in ascending order and padded with no_node. All elements
/// that share those corners give the same key.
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

/// Identifies a face by the sorted nodes at its corners.
using FaceKey = std::array<unsigned, 4>;

/// The faces that belong to one element (`boundary`) and to two (`inner`). Both lists are sorted.
struct Faces {
  std::vector<FaceKey> boundary;
  std::vector<FaceKey> inner;
};

/// Finds the faces of the elements of this dimension. Throws InputError if neighbours overlap or
/// curve an edge differently, or if three elements share a face. Call find_handedness first.
Faces find_faces(const File& file, unsigned dimension, const Cursor& in);

}  // namespace efflux::gmsh
