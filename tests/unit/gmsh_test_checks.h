#pragma once

#include <efflux/mesh/coarse_mesh.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <string>
#include <vector>

/// Measures and checks a CoarseMesh through its public members alone.
namespace efflux::gmsh_test {

/// Exact for charts up to degree 6 along each unit coordinate.
inline double jacobian(const CoarseMesh& mesh, std::size_t cell, const Coordinates& unit_point) {
  std::array<Coordinates, 3> t{{{}, {}, {0, 0, 1}}};
  for (unsigned d = 0; d < mesh.dimension; ++d) {
    t[d] = {};
    for (const auto& [shift, weight] :
         {std::pair{0.125, 6.0}, {0.25, -6.0 / 5}, {0.375, 2.0 / 15}}) {
      Coordinates ahead = unit_point;
      Coordinates behind = unit_point;
      ahead[d] += shift;
      behind[d] -= shift;
      ahead = mesh.chart(cell, ahead);
      behind = mesh.chart(cell, behind);
      for (unsigned k = 0; k < 3; ++k) {
        t[d][k] += weight * (ahead[k] - behind[k]);
      }
    }
  }
  return t[0][0] * (t[1][1] * t[2][2] - t[1][2] * t[2][1]) -
         t[0][1] * (t[1][0] * t[2][2] - t[1][2] * t[2][0]) +
         t[0][2] * (t[1][0] * t[2][1] - t[1][1] * t[2][0]);
}

/// The area or volume, by the 5-point Gauss rule.
inline double measure(const CoarseMesh& mesh) {
  const double inner = std::sqrt(5 - 2 * std::sqrt(10.0 / 7)) / 6;
  const double outer = std::sqrt(5 + 2 * std::sqrt(10.0 / 7)) / 6;
  const double w_inner = (322 + 13 * std::sqrt(70.0)) / 1800;
  const double w_outer = (322 - 13 * std::sqrt(70.0)) / 1800;
  const std::array<double, 5> x{0.5 - outer, 0.5 - inner, 0.5, 0.5 + inner, 0.5 + outer};
  const std::array<double, 5> w{w_outer, w_inner, 64.0 / 225, w_inner, w_outer};
  double sum = 0;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (unsigned q = 0; q < 125; ++q) {
      const Coordinates point{x[q % 5], x[q / 5 % 5], mesh.dimension == 3 ? x[q / 25] : 0};
      sum += w[q % 5] * w[q / 5 % 5] * w[q / 25] * jacobian(mesh, cell, point);
    }
  }
  return sum;
}

inline Coordinates unit_vertex(unsigned v) {
  return {static_cast<double>(v & 1U), static_cast<double>(v >> 1U & 1U),
          static_cast<double>(v >> 2U)};
}

inline std::string vertex_flaw(const CoarseMesh& mesh) {
  std::map<unsigned, Coordinates> points;
  double scale = 0;
  double gap = 0;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (unsigned v = 0; v < 1U << mesh.dimension; ++v) {
      const Coordinates point = mesh.chart(cell, unit_vertex(v));
      const Coordinates& first = points.emplace(mesh.cells[cell].vertices[v], point).first->second;
      for (unsigned d = 0; d < 3; ++d) {
        scale = std::max(scale, std::abs(point[d]));
        gap = std::max(gap, std::abs(point[d] - first[d]));
      }
      if (!(jacobian(mesh, cell, unit_vertex(v)) > 0)) {
        return "a cell is not right-handed";
      }
    }
  }
  if (points.empty() || points.size() != mesh.n_vertices ||
      points.rbegin()->first >= mesh.n_vertices) {
    return "the vertices are miscounted";
  }
  return gap <= 1e-5 * scale ? "" : "cells disagree on where a vertex lies";
}

inline std::string patch_flaw(const CoarseMesh& mesh) {
  std::map<std::set<unsigned>, std::vector<int>> patches_at_face;
  for (const auto& cell : mesh.cells) {
    for (unsigned f = 0; f < 2 * mesh.dimension; ++f) {
      std::set<unsigned> face;
      for (unsigned v = 0; v < 1U << mesh.dimension; ++v) {
        if (unit_vertex(v)[f / 2] == f % 2) {
          face.insert(cell.vertices[v]);
        }
      }
      patches_at_face[face].push_back(cell.patch[f]);
    }
  }
  std::set<unsigned> with_face;
  for (const auto& [face, patches] : patches_at_face) {
    if (patches.size() == 1 && patches[0] >= 0) {
      with_face.insert(patches[0]);
    } else if (patches != std::vector<int>(2, CoarseMesh::interior)) {
      return "a face is neither interior nor in a patch";
    }
  }
  std::set<unsigned> in_group;
  for (const auto& group : mesh.groups) {
    in_group.insert(group.patches.begin(), group.patches.end());
  }
  const bool complete = with_face == in_group && with_face.size() == mesh.n_patches &&
                        with_face.lower_bound(mesh.n_patches) == with_face.end();
  return complete ? "" : "a patch lacks a face or a group";
}

/// The promises of CoarseMesh that `mesh` breaks: empty if none.
inline std::string flaws(const CoarseMesh& mesh) {
  return vertex_flaw(mesh) + patch_flaw(mesh);
}

inline CoarseMesh valid_mesh(const std::string& bytes) {
  CoarseMesh mesh = parse_gmsh(bytes, "m.msh");
  EXPECT_EQ(flaws(mesh), "");
  return mesh;
}

}  // namespace efflux::gmsh_test
