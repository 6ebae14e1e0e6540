#pragma once

#include <efflux/mesh/cell_kind.h>

#include <deal.II/base/tensor.h>

#include <vector>

namespace efflux {

/// A point or a direction in space, for arithmetic on Coordinates.
using Vector3 = dealii::Tensor<1, 3>;

inline Vector3 as_vector(const Coordinates& x) {
  return Vector3({x[0], x[1], x[2]});
}

inline Coordinates as_coordinates(const Vector3& x) {
  return {x[0], x[1], x[2]};
}

inline Vector3 chart_point(const CoarseMesh& mesh, std::size_t cell, const Vector3& unit) {
  return as_vector(mesh.chart(cell, as_coordinates(unit)));
}

/// A vertex, an edge or a side of a reference cell, or all of it: bit v is set if it has vertex v.
using VertexSet = unsigned;

inline bool has_vertex(VertexSet set, unsigned v) {
  return (set >> v & 1U) != 0;
}

inline VertexSet all_vertices(const CellKind& kind) {
  return (1U << kind.n_vertices()) - 1;
}

VertexSet side_vertices(const CellKind& kind, unsigned side);

/// Returns the edges of the reference cell that lie in `set`.
std::vector<VertexSet> edges_in(const CellKind& kind, VertexSet set);

/// Returns the mean of the vertices, in the reference cell.
Vector3 unit_centre(const CellKind& kind, VertexSet set);

/// Returns a key that identifies a vertex, an edge or a side from all its cells, like side_key.
std::array<unsigned, 4> vertex_key(const CoarseMesh::Cell& cell, VertexSet set);

}  // namespace efflux
