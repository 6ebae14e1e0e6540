#include <efflux/mesh/cell_kind.h>

#include <algorithm>

namespace efflux {

std::array<unsigned, 4> side_key(const CoarseMesh& mesh, std::size_t cell, unsigned side) {
  const CellKind kind = kind_of(mesh);
  std::array<unsigned, 4> key{-1U, -1U, -1U, -1U};
  for (unsigned v = 0, n = 0; v < kind.n_vertices(); ++v) {
    if (kind.is_on_side(v, side)) {
      key[n++] = mesh.cells[cell].vertices[v];
    }
  }
  std::sort(key.begin(), key.end());
  return key;
}

std::vector<std::array<unsigned, 2>> neighbours(const CoarseMesh& mesh) {
  std::vector<std::pair<std::array<unsigned, 4>, unsigned>> sides;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
    for (unsigned side = 0; side < kind_of(mesh).n_sides(); ++side) {
      if (mesh.cells[cell].patch[side] == CoarseMesh::interior) {
        sides.emplace_back(side_key(mesh, cell, side), cell);
      }
    }
  }
  std::sort(sides.begin(), sides.end());
  std::vector<std::array<unsigned, 2>> pairs;
  for (std::size_t i = 1; i < sides.size(); ++i) {
    if (sides[i].first == sides[i - 1].first) {
      pairs.push_back({sides[i - 1].second, sides[i].second});
    }
  }
  return pairs;
}

}  // namespace efflux
