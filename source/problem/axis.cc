#include <efflux/base/error.h>
#include <efflux/mesh/boundary_names.h>
#include <efflux/mesh/cell_kind.h>
#include <efflux/problem/axis.h>
#include <efflux/problem/fields.h>

#include <algorithm>

namespace efflux {
namespace {

/// The ends of a side, and three points between them.
std::array<Coordinates, 5> points_along(const CoarseMesh& mesh, std::size_t cell, unsigned side) {
  const CellKind kind = kind_of(mesh);
  std::vector<Point<3>> ends;
  for (unsigned v = 0; v < kind.n_vertices(); ++v) {
    if (kind.is_on_side(v, side)) {
      ends.push_back(to_point<3>(kind.vertex(v)));
    }
  }
  std::array<Coordinates, 5> points{};
  for (unsigned i = 0; i < points.size(); ++i) {
    points[i] = mesh.chart(cell, to_coordinates(ends[0] + i / 4.0 * (ends[1] - ends[0])));
  }
  return points;
}

unsigned add_axis_group(CoarseMesh& mesh) {
  unsigned number = 0;
  for (const BoundaryGroup& group : mesh.groups) {
    number = std::max(number, group.number + 1);
  }
  mesh.groups.push_back(
      {number, find_group(mesh, "axis") == nullptr ? "axis" : "", {mesh.n_patches}});
  return mesh.n_patches++;
}

}  // namespace

std::vector<unsigned> separate_axis(CoarseMesh& mesh, const std::string& where) {
  struct Side {
    int* patch;
    double highest;
  };
  std::vector<Side> sides;
  Coordinates lowest{0, HUGE_VAL, 0};
  double radius = 0;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (unsigned side = 0; side < kind_of(mesh).n_sides(); ++side) {
      if (int& patch = mesh.cells[cell].patch[side]; patch != CoarseMesh::interior) {
        Side& added = sides.emplace_back(Side{&patch, 0});
        for (const Coordinates& x : points_along(mesh, cell, side)) {
          added.highest = std::max(added.highest, x[1]);
          lowest = x[1] < lowest[1] ? x : lowest;
        }
        radius = std::max(radius, added.highest);
      }
    }
  }
  const double rounding = 1e-10 * radius;
  if (lowest[1] < -rounding) {
    throw InputError(where + ": " + mesh.source + " crosses the axis: the point " +
                     point_text(to_point<2>(lowest)) +
                     " has a negative radius y. Mesh only the half above y = 0");
  }

  std::vector<bool> leaves_axis(mesh.n_patches);
  for (const Side& side : sides) {
    if (side.highest > rounding) {
      leaves_axis[*side.patch] = true;
    }
  }
  std::vector<unsigned> patches;
  for (unsigned patch = 0; patch < leaves_axis.size(); ++patch) {
    if (!leaves_axis[patch]) {
      patches.push_back(patch);
    }
  }
  for (const Side& side : sides) {
    if (side.highest <= rounding && leaves_axis[*side.patch]) {
      if (mesh.n_patches == leaves_axis.size()) {
        patches.push_back(add_axis_group(mesh));
      }
      *side.patch = static_cast<int>(patches.back());
    }
  }
  return patches;
}

}  // namespace efflux
