#pragma once

#include <efflux/mesh/coarse_mesh.h>

#include <array>
#include <string>
#include <vector>

namespace efflux::gmsh {

/// A set of an element's corners, in which bit i stands for corner i. It names a corner, an edge, a
/// face or the whole element, and also the centre of that part.
using CornerSet = unsigned;

constexpr CornerSet only(unsigned corner) {
  return 1U << corner;
}

CornerSet set_of(const std::vector<unsigned>& corners);

/// A reference element inside the unit cube, with the corners in Gmsh's order.
struct Shape {
  unsigned dimension = 0;
  std::vector<Coordinates> corners;
  /// In Gmsh's order. The nodes of an edge run from its first corner to its second.
  std::vector<std::vector<unsigned>> edges;
  /// In Gmsh's order, and counter-clockwise: around the element in 2D, seen from outside in 3D.
  std::vector<std::vector<unsigned>> faces;

  bool is_simplex() const { return corners.size() == dimension + 1; }
  bool is_prism_or_pyramid() const { return corners.size() == 5 || corners.size() == 6; }
  CornerSet all_corners() const { return only(corners.size()) - 1; }
  Coordinates middle_of(CornerSet set) const;
};

constexpr unsigned max_order = 10;

/// A point of the reference element, in steps of 1 / order.
using LatticePoint = std::array<int, 3>;

/// One of Gmsh's element types: a shape, a polynomial order, and the positions of the nodes.
struct ElementType {
  const Shape* shape = nullptr;
  unsigned order = 1;
  /// The nodes in Gmsh's order, corners first. For prisms and pyramids only their number is right,
  /// since those are cut into tetrahedra.
  std::vector<LatticePoint> nodes;
  bool is_serendipity = false;  ///< of order 2, with nodes only on the edges

  /// Returns the node that lies `steps` lattice steps along the edge from corner `from` to `to`.
  unsigned node_on_edge(unsigned from, unsigned to, unsigned steps) const;
};

const ElementType& simplex_type(unsigned dimension, unsigned order);

/// Returns the type with this number in Gmsh, or null if Efflux cannot use it.
const ElementType* find_element_type(int number);

/// Returns a message that says why a type cannot be used, with the Gmsh option that avoids it if
/// there is one.
std::string why_unusable(int number);

}  // namespace efflux::gmsh
