#include <efflux/mesh/cell_kind.h>
#include <efflux/mesh/simplices.h>

#include <algorithm>
#include <bitset>
#include <cmath>
#include <cstdint>
#include <memory>
#include <unordered_map>

namespace efflux {
namespace {

/// A right-handed simplex inside another. Each of its vertices is the mean of some of the other's,
/// which bits name.
using Child = std::array<unsigned char, 4>;

const std::vector<Child> whole_simplex{{1, 2, 4, 8}};
const std::vector<Child> round_centre{{15, 2, 4, 8}, {1, 15, 4, 8}, {1, 2, 15, 8}, {1, 2, 4, 15}};
const std::vector<Child> quarters{{1, 3, 5}, {3, 2, 6}, {5, 6, 4}, {3, 6, 5}};

/// The eight children of a tetrahedron, for each of its three inner diagonals. The first four
/// surround the diagonal and begin with its ends. The other four lie at the corners.
const std::array<std::vector<Child>, 3> eighths = [] {
  const std::array<Child, 3> equators{{{5, 9, 10, 6}, {3, 6, 12, 9}, {3, 5, 12, 10}}};
  const std::array<unsigned char, 3> poles{3, 5, 9};
  std::array<std::vector<Child>, 3> all;
  for (unsigned choice = 0; choice < 3; ++choice) {
    for (unsigned i = 0; i < 4; ++i) {
      all[choice].push_back({poles[choice], static_cast<unsigned char>(15 - poles[choice]),
                             equators[choice][i], equators[choice][(i + 1) % 4]});
    }
    all[choice].insert(all[choice].end(),
                       {{1, 3, 5, 9}, {3, 2, 6, 10}, {5, 6, 4, 12}, {9, 10, 12, 8}});
  }
  return all;
}();

Coordinates point_in_parent(const Child& child, unsigned dimension, const Coordinates& unit) {
  Coordinates x{};
  for (unsigned v = 0; v <= dimension; ++v) {
    const double weight = v > 0 ? unit[v - 1] : 1 - unit[0] - unit[1] - unit[2];
    const std::bitset<4> means(child[v]);
    for (unsigned d = 0; d < dimension; ++d) {
      x[d] += means[d + 1] ? weight / means.count() : 0;
    }
  }
  return x;
}

/// A child's side is in the patch of the parent's side that it lies in.
std::array<int, 6> child_patches(const CellKind& kind, const CoarseMesh::Cell& parent,
                                 const Child& child) {
  std::array<int, 6> patches = CoarseMesh::Cell().patch;
  for (unsigned side = 0; side < kind.n_sides(); ++side) {
    unsigned involved = 0;
    for (unsigned v = 0; v < kind.n_vertices(); ++v) {
      involved |= kind.is_on_side(v, side) ? child[v] : 0;
    }
    for (unsigned outer = 0; outer < kind.n_sides(); ++outer) {
      if ((involved >> kind.opposite(outer) & 1U) == 0) {
        patches[side] = parent.patch[outer];
      }
    }
  }
  return patches;
}

/// Replaces each cell by children_of(cell). vertex_of(cell, bits) numbers the children's vertices.
template <typename Children, typename Vertex>
void subdivide(CoarseMesh& mesh, const Children& children_of, const Vertex& vertex_of) {
  const CellKind kind = kind_of(mesh);
  const auto origins = std::make_shared<std::vector<std::pair<unsigned, Child>>>();
  std::vector<CoarseMesh::Cell> cells;
  for (unsigned parent = 0; parent < mesh.cells.size(); ++parent) {
    for (const Child& child : children_of(mesh.cells[parent])) {
      origins->emplace_back(parent, child);
      CoarseMesh::Cell& cell = cells.emplace_back();
      cell.patch = child_patches(kind, mesh.cells[parent], child);
      for (unsigned v = 0; v < kind.n_vertices(); ++v) {
        cell.vertices[v] = vertex_of(mesh.cells[parent], child[v]);
      }
    }
  }
  mesh.cells = std::move(cells);
  mesh.chart = [origins, kind, chart = mesh.chart](std::size_t cell, const Coordinates& unit) {
    const auto& [parent, child] = (*origins)[cell];
    return chart(parent, point_in_parent(child, kind.dimension, unit));
  };
}

/// The first and the last of the vertices that the bits name.
std::array<unsigned, 2> ends_of(const CoarseMesh::Cell& cell, unsigned bits) {
  return {cell.vertices[__builtin_ctz(bits)], cell.vertices[31 - __builtin_clz(bits)]};
}

}  // namespace

void refine_simplices(CoarseMesh& mesh, std::vector<Coordinates>& vertices) {
  std::unordered_map<std::uint64_t, unsigned> middles;
  const auto vertex_of = [&](const CoarseMesh::Cell& cell, unsigned bits) {
    const auto [a, b] = ends_of(cell, bits);
    if (a == b) {
      return a;
    }
    const auto [middle, is_new] =
        middles.try_emplace(std::uint64_t{std::min(a, b)} << 32U | std::max(a, b), vertices.size());
    if (is_new) {
      vertices.push_back(vertices[a]);
      for (unsigned d = 0; d < 3; ++d) {
        vertices.back()[d] = (vertices[a][d] + vertices[b][d]) / 2;
      }
    }
    return middle->second;
  };
  // The shortest diagonal keeps the shapes from degrading. Rounding must not break a tie.
  const auto children_of = [&](const CoarseMesh::Cell& cell) -> const std::vector<Child>& {
    const std::vector<Child>* best = &quarters;
    double shortest = HUGE_VAL;
    for (unsigned choice = 0; choice < 3 && mesh.dimension == 3; ++choice) {
      const Coordinates a = vertices[vertex_of(cell, eighths[choice][0][0])];
      const Coordinates b = vertices[vertex_of(cell, eighths[choice][0][1])];
      const double length = std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
      if (length < (1 - 1e-9) * shortest) {
        best = &eighths[choice];
        shortest = length;
      }
    }
    return *best;
  };
  subdivide(mesh, children_of, vertex_of);
  mesh.n_vertices = vertices.size();
}

void cut_corner_tetrahedra(CoarseMesh& mesh) {
  const auto is_corner = [](const CoarseMesh::Cell& cell) {
    return std::count(cell.patch.begin(), cell.patch.begin() + 4, CoarseMesh::interior) <= 1;
  };
  if (mesh.dimension < 3 || std::none_of(mesh.cells.begin(), mesh.cells.end(), is_corner)) {
    return;
  }
  subdivide(
      mesh,
      [&](const CoarseMesh::Cell& cell) -> const std::vector<Child>& {
        mesh.n_vertices += is_corner(cell) ? 1 : 0;
        return is_corner(cell) ? round_centre : whole_simplex;
      },
      [&](const CoarseMesh::Cell& cell, unsigned bits) {
        return bits == 15 ? mesh.n_vertices - 1 : ends_of(cell, bits)[0];
      });
}

}  // namespace efflux
