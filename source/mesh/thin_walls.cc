#include <efflux/mesh/cell_kind.h>
#include <efflux/mesh/thin_walls.h>

#include <boost/pending/disjoint_sets.hpp>

#include <map>
#include <set>

namespace efflux {
namespace {

/// For each vertex of a thin wall, the cells that have it.
std::map<unsigned, std::vector<unsigned>> cells_at_thin_walls(const CoarseMesh& mesh) {
  const CellKind kind = kind_of(mesh);
  std::map<unsigned, std::vector<unsigned>> cells;
  std::set<std::array<unsigned, 4>> seen;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
    for (unsigned side = 0; side < kind.n_sides(); ++side) {
      if (mesh.cells[cell].patch[side] != CoarseMesh::interior &&
          !seen.insert(side_key(mesh, cell, side)).second) {
        for (const unsigned vertex : side_key(mesh, cell, side)) {
          cells.try_emplace(vertex);
        }
      }
    }
  }
  cells.erase(-1U);  // the keys' padding
  for (unsigned cell = 0; cell < mesh.cells.size() && !cells.empty(); ++cell) {
    for (unsigned v = 0; v < kind.n_vertices(); ++v) {
      if (const auto found = cells.find(mesh.cells[cell].vertices[v]); found != cells.end()) {
        found->second.push_back(cell);
      }
    }
  }
  return cells;
}

/// Cells between which fluid can pass near the vertex share a copy of it.
void part_at_vertex(CoarseMesh& mesh, unsigned vertex, const std::vector<unsigned>& cells) {
  CoarseMesh around;
  around.dimension = mesh.dimension;
  around.is_simplicial = mesh.is_simplicial;
  for (const unsigned cell : cells) {
    around.cells.push_back(mesh.cells[cell]);
  }
  boost::disjoint_sets_with_storage<> sides_of_wall(cells.size());
  for (const auto& [a, b] : neighbours(around)) {
    sides_of_wall.union_set(a, b);
  }
  std::map<std::size_t, unsigned> copies{{sides_of_wall.find_set(0U), vertex}};
  for (unsigned i = 0; i < cells.size(); ++i) {
    const auto [copy, is_new] = copies.emplace(sides_of_wall.find_set(i), mesh.n_vertices);
    mesh.n_vertices += is_new ? 1 : 0;
    auto& vertices = mesh.cells[cells[i]].vertices;
    *std::find(vertices.begin(), vertices.end(), vertex) = copy->second;
  }
}

}  // namespace

void part_at_thin_walls(CoarseMesh& mesh) {
  for (const auto& [vertex, cells] : cells_at_thin_walls(mesh)) {
    part_at_vertex(mesh, vertex, cells);
  }
}

}  // namespace efflux
