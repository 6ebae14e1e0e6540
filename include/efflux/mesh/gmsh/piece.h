#pragma once

#include <efflux/mesh/cell_kind.h>
#include <efflux/mesh/gmsh/element_type.h>

#include <array>
#include <vector>

namespace efflux::gmsh {

/// The part of a reference element that becomes one cell.
struct Piece {
  const Shape* shape = nullptr;
  std::vector<CornerSet> vertices;  ///< in the order of CoarseMesh::Cell

  CellKind kind() const { return {shape->dimension, vertices.size() == shape->dimension + 1}; }

  Coordinates reference_point(const Coordinates& unit_point) const;
  /// The element's face that holds this face of the piece, or all corners if none does.
  CornerSet face_corners(unsigned face) const;
  /// The same piece with the other handedness.
  Piece mirrored() const;
};

/// One piece at each corner if `split`, else the whole element. Pieces have the handedness of their
/// element.
std::vector<Piece> pieces_of(const Shape& shape, bool split);

}  // namespace efflux::gmsh
