#pragma once

#include <efflux/mesh/coarse_mesh.h>

#include <array>
#include <string>
#include <vector>

namespace efflux::gmsh {

/// Bit i stands for corner i. A set names a corner, an edge, a face or the whole element, and
/// also the point in the middle of it.
using CornerSet = unsigned;

constexpr CornerSet only(unsigned corner) {
  return 1U << corner;
}

/// A reference element inside the unit cube, with the corners in Gmsh's order.
struct Shape {
  unsigned dimension = 0;
  std::vector<Coordinates> corners;
  /// Counter-clockwise: around the element in 2D, seen from outside in 3D.
  std::vector<std::vector<unsigned>> faces;
  /// Where second-order nodes lie, in Gmsh's order.
  std::vector<CornerSet> middles;

  bool is_simplex() const { return corners.size() == dimension + 1; }
  CornerSet all_corners() const { return only(corners.size()) - 1; }
  Coordinates middle_of(CornerSet set) const;
};

constexpr unsigned max_nodes = 27;
using NodeWeights = std::array<double, max_nodes>;

struct ElementType {
  const Shape* shape = nullptr;
  std::vector<Coordinates> nodes;  ///< in the reference element, corners first

  bool is_first_order() const { return nodes.size() == shape->corners.size(); }
  /// The value of each node's shape function.
  NodeWeights weights_at(const Coordinates& reference_point) const;
};

/// The type with this number in Gmsh, or null if Efflux cannot use it.
const ElementType* find_element_type(int number);

/// Why Efflux cannot use a type, and the Gmsh option that avoids it.
std::string why_unusable(int number);

}  // namespace efflux::gmsh
