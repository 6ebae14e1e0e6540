#include <efflux/mesh/gmsh/piece.h>

#include <utility>

namespace efflux::gmsh {
namespace {

/// The corners next to `corner`, ordered so that the edges to them are right-handed.
std::vector<unsigned> adjacent_corners(const Shape& shape, unsigned corner) {
  if (shape.dimension == 2) {
    const unsigned n = shape.corners.size();
    return {(corner + 1) % n, (corner + n - 1) % n};
  }
  return {corner ^ 1U, corner ^ 2U, corner ^ 3U};  // an even permutation of a tetrahedron
}

Piece piece_at_corner(const Shape& shape, unsigned corner) {
  Piece piece{&shape, {only(corner)}};
  for (const unsigned adjacent : adjacent_corners(shape, corner)) {
    for (unsigned v = 0, n = piece.vertices.size(); v < n; ++v) {
      piece.vertices.push_back(piece.vertices[v] | only(adjacent));
    }
  }
  piece.vertices.back() = shape.all_corners();
  return piece;
}

Piece whole_element(const Shape& shape) {
  Piece piece{&shape, {only(0), only(1), only(3), only(2), only(4), only(5), only(7), only(6)}};
  if (shape.is_simplex()) {
    std::swap(piece.vertices[2], piece.vertices[3]);
  }
  piece.vertices.resize(shape.corners.size());
  return piece;
}

unsigned side_of_vertex(unsigned vertex, unsigned direction) {
  return (vertex >> direction) & 1U;
}

}  // namespace

Coordinates Piece::reference_point(const Coordinates& unit_point) const {
  if (kind().is_simplex) {
    const bool is_mirrored = vertices[1] != only(1);
    return is_mirrored ? Coordinates{unit_point[1], unit_point[0], unit_point[2]} : unit_point;
  }
  Coordinates point{};
  for (unsigned v = 0; v < vertices.size(); ++v) {
    double weight = 1;
    for (unsigned d = 0; d < shape->dimension; ++d) {
      weight *= side_of_vertex(v, d) == 1 ? unit_point[d] : 1 - unit_point[d];
    }
    const Coordinates vertex = shape->middle_of(vertices[v]);
    for (unsigned d = 0; d < 3; ++d) {
      point[d] += weight * vertex[d];
    }
  }
  return point;
}

CornerSet Piece::face_corners(unsigned face) const {
  CornerSet corners = 0;
  for (unsigned v = 0; v < vertices.size(); ++v) {
    if (kind().is_on_side(v, face)) {
      corners |= vertices[v];
    }
  }
  return corners;
}

Piece Piece::mirrored() const {
  Piece piece = *this;
  for (unsigned v = 0; v < vertices.size(); v += 4) {
    std::swap(piece.vertices[v + 1], piece.vertices[v + 2]);  // x and y change places
  }
  return piece;
}

std::vector<Piece> pieces_of(const Shape& shape, bool split) {
  if (!split) {
    return {whole_element(shape)};
  }
  std::vector<Piece> pieces;
  pieces.reserve(shape.corners.size());
  for (unsigned corner = 0; corner < shape.corners.size(); ++corner) {
    pieces.push_back(piece_at_corner(shape, corner));
  }
  return pieces;
}

}  // namespace efflux::gmsh
