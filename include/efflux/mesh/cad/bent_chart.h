#pragma once

#include <efflux/mesh/cad/carriers.h>

namespace efflux::cad {

/// A mesh's chart, bent onto the carriers by transfinite interpolation. The vertices move first,
/// then the edges, then the faces, each by what still parts it from its carrier. A move fades
/// smoothly to nothing on the sides that do not hold the moved piece, and on the others it depends
/// on that piece alone, so neighbours agree.
///
/// Like the parts, it has caches, so only one thread may use it at a time.
class BentChart {
 public:
  /// `size` is the diagonal of the mesh.
  BentChart(const CoarseMesh& mesh, Model model, const Frame& frame, const Carriers& carriers,
            double size);

  Coordinates point(std::size_t cell, const Coordinates& unit) const;

  bool bends(std::size_t cell) const { return bend_of_cell_[cell] != -1U; }

 private:
  /// An edge or a face of one cell, with a curved carrier.
  struct Curved {
    VertexSet vertices;
    Carrier carrier;
    Vector3 bulge{};       ///< the move of an edge's middle
    bool has_gap = false;  ///< whether its carrier misses its rim
  };

  /// How one cell is bent. It has curved_[first] to curved_[last - 1], with the edges first.
  struct Bend {
    std::array<Vector3, 8> shifts;
    std::size_t first, first_face, last;
  };

  /// A move that was computed lately. A cell's nodes lie in rows, which have the same shadows.
  struct Move {
    std::size_t curved = -1;
    Coordinates shadow{};
    Vector3 move;
  };

  /// Returns the point after the moves of the vertices, and of the pieces before `last`.
  Vector3 partly_bent(std::size_t cell, const Coordinates& unit, std::size_t last) const;
  /// Returns what parts a point of an edge or a face from its carrier.
  Vector3 move_of(std::size_t cell, std::size_t curved, const Coordinates& shadow) const;
  /// A CAD surface meets its edges only to a tolerance, and a curve its ends. Returns that gap,
  /// interpolated from the piece's rim, without which the move would jump there.
  Vector3 gap_at(std::size_t cell, std::size_t curved, const Coordinates& shadow) const;
  void measure_pieces(std::size_t cell, double size);
  Vector3 move_onto(const Carrier& carrier, const Vector3& x) const;

  CellKind kind_;
  std::vector<VertexSet> edges_;
  decltype(CoarseMesh::chart) unbent_;
  Model model_;
  Frame frame_;
  std::vector<unsigned> bend_of_cell_;
  std::vector<Bend> bends_;
  std::vector<Curved> curved_;
  mutable std::vector<Move> recent_moves_;
};

}  // namespace efflux::cad
