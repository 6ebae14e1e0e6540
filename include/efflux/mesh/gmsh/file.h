#pragma once

#include <efflux/mesh/gmsh/cursor.h>
#include <efflux/mesh/gmsh/element_type.h>

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace efflux::gmsh {

/// One element of a Gmsh file. It is left-handed if its Jacobian is negative.
struct Element {
  const ElementType* type = nullptr;
  std::size_t first_node = 0;  ///< in File::element_nodes
  std::uint64_t number = 0;    ///< for messages
  std::size_t offset = 0;      ///< in the file, for messages
  unsigned entity = 0;         ///< format 2.2 has no list of entities: there it is the group
  bool left_handed = false;    ///< set by find_handedness()

  const Shape& shape() const { return *type->shape; }
  std::string name() const { return "element " + std::to_string(number); }
};

/// The contents of a Gmsh file, independent of the format's version. Nodes are renumbered from 0.
struct File {
  using DimensionAndNumber = std::pair<unsigned, unsigned>;
  static constexpr unsigned any_dimension = 4;  ///< of a name in format 2.0

  std::vector<Coordinates> points;
  std::vector<unsigned> element_nodes;
  std::array<std::vector<Element>, 4> elements;  ///< by dimension
  std::map<DimensionAndNumber, std::vector<unsigned>> groups_of_entity;
  std::map<DimensionAndNumber, std::string> group_names;

  unsigned node(const Element& element, unsigned i) const {
    return element_nodes[element.first_node + i];
  }
  const Coordinates& point(const Element& element, unsigned i) const {
    return points[node(element, i)];
  }

  /// Returns the vector from corner `from` to the point at the parameter `fraction`, in [0, 1], of
  /// the curved edge to corner `to`.
  Coordinates along_edge(const Element& element, unsigned from, unsigned to, double fraction) const;
};

/// Reads a whole Gmsh file. Throws InputError if the syntax is wrong, a coordinate is not finite,
/// or an element uses a node that does not exist.
File read_sections(Cursor& in);

}  // namespace efflux::gmsh
