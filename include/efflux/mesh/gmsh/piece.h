#pragma once

#include <efflux/mesh/cell_kind.h>
#include <efflux/mesh/gmsh/element_type.h>

#include <array>
#include <vector>

namespace efflux::gmsh {

/// The part of a Gmsh reference element that becomes one cell: all of it, or the quadrilateral or
/// hexahedron at one corner if the element is split.
struct Piece {
  const Shape* shape = nullptr;
  std::vector<CornerSet> vertices;  ///< in the order of CoarseMesh::Cell

  CellKind kind() const { return {shape->dimension, vertices.size() == shape->dimension + 1}; }

  /// Maps a point of the cell's unit cell to the element's reference coordinates.
  Coordinates reference_point(const Coordinates& unit_point) const;
  /// Returns the element's face that holds this face of the piece, or all corners if none does.
  CornerSet face_corners(unsigned face) const;
  /// Returns the same piece with x and y exchanged, which changes the sign of its Jacobian.
  Piece mirrored() const;
};

/// Returns one piece at each corner if `split`, or else the whole element. The pieces have the
/// orientation of their element.
std::vector<Piece> pieces_of(const Shape& shape, bool split);

}  // namespace efflux::gmsh
