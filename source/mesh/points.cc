#include <efflux/mesh/points.h>

#include <algorithm>

namespace efflux {

VertexSet side_vertices(const CellKind& kind, unsigned side) {
  VertexSet set = 0;
  for (unsigned v = 0; v < kind.n_vertices(); ++v) {
    set |= kind.is_on_side(v, side) ? 1U << v : 0;
  }
  return set;
}

std::vector<VertexSet> edges_in(const CellKind& kind, VertexSet set) {
  std::vector<VertexSet> edges;
  for (unsigned v = 0; v < kind.n_vertices(); ++v) {
    for (unsigned w = 0; w < v; ++w) {
      if (has_vertex(set, v) && has_vertex(set, w) &&
          (kind.is_simplex || __builtin_popcount(v ^ w) == 1)) {
        edges.push_back(1U << v | 1U << w);
      }
    }
  }
  return edges;
}

Vector3 unit_centre(const CellKind& kind, VertexSet set) {
  Vector3 sum;
  for (unsigned v = 0; v < kind.n_vertices(); ++v) {
    if (has_vertex(set, v)) {
      sum += as_vector(kind.vertex(v));
    }
  }
  return sum / static_cast<double>(__builtin_popcount(set));
}

std::array<unsigned, 4> vertex_key(const CoarseMesh::Cell& cell, VertexSet set) {
  std::array<unsigned, 4> key{-1U, -1U, -1U, -1U};
  for (unsigned& vertex : key) {
    if (set != 0) {
      vertex = cell.vertices[__builtin_ctz(set)];
      set &= set - 1;
    }
  }
  std::sort(key.begin(), key.end());
  return key;
}

}  // namespace efflux
