#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/mesh/boundary_names.h>
#include <efflux/problem/periodic.h>

#include <deal.II/base/bounding_box.h>

#include <algorithm>
#include <set>

namespace efflux {
namespace {

/// The corners of every face of the patches.
std::vector<Point<3>> face_corners(const CoarseMesh& mesh, const std::vector<unsigned>& patches) {
  std::vector<Point<3>> corners;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (unsigned face = 0; face < 2 * mesh.dimension; ++face) {
      if (std::count(patches.begin(), patches.end(), mesh.cells[cell].patch[face]) == 0) {
        continue;
      }
      for (unsigned v = 0; v < (1U << mesh.dimension); ++v) {
        if (((v >> (face / 2)) & 1U) == face % 2) {
          const std::array<unsigned, 3> corner{v % 2, v / 2 % 2, v / 4};
          corners.push_back(to_point<3>(mesh.chart(cell, to_coordinates(to_point<3>(corner)))));
        }
      }
    }
  }
  return corners;
}

/// The shift from one to the other, if they have as many faces and bounding boxes of one size.
/// The faces themselves are matched when the triangulation is built.
std::optional<Coordinates> shift_between(const CoarseMesh& mesh, const std::vector<unsigned>& from,
                                         const std::vector<unsigned>& to) {
  const std::vector<Point<3>> first = face_corners(mesh, from);
  const std::vector<Point<3>> second = face_corners(mesh, to);
  const auto [lower, upper] = dealii::BoundingBox<3>(first).get_boundary_points();
  const auto [other_lower, other_upper] = dealii::BoundingBox<3>(second).get_boundary_points();
  const Tensor<1, 3> shift = other_lower - lower;
  if (first.size() != second.size() ||
      (other_upper - upper - shift).norm() >= 1e-8 * shift.norm()) {
    return {};
  }
  return to_coordinates(shift);
}

}  // namespace

std::vector<PeriodicPair> pair_up(const CoarseMesh& mesh, const std::vector<PeriodicSide>& sides) {
  std::vector<PeriodicSide> named_first = sides;
  std::stable_partition(named_first.begin(), named_first.end(),
                        [](const PeriodicSide& side) { return !side.partner.empty(); });
  std::vector<PeriodicPair> pairs;
  std::set<std::vector<unsigned>> paired;
  for (const PeriodicSide& side : named_first) {
    const std::vector<unsigned> patches = patches_named(mesh, side.boundary, side.origin);
    if (!paired.insert(patches).second) {
      continue;
    }
    std::vector<PeriodicPair> matches;
    for (const PeriodicSide& other : side.partner.empty() ? sides : std::vector{side}) {
      const std::vector<unsigned> opposite =
          patches_named(mesh, side.partner.empty() ? other.boundary : side.partner, side.origin);
      const auto shift = shift_between(mesh, patches, opposite);
      if (shift && paired.count(opposite) == 0) {
        matches.push_back({{patches, opposite}, *shift, side.origin});
      }
    }
    if (matches.size() != 1) {
      throw InputError(side.origin + ": " +
                       (!side.partner.empty()
                            ? "the partner " + in_quotes(side.partner) + " is not a free,"
                        : matches.empty() ? "no other periodic boundary is a"
                                          : "set Partner: more than one boundary is a") +
                       " shifted copy of " + in_quotes(side.boundary));
    }
    paired.insert(matches.front().patches[1]);
    pairs.push_back(matches.front());
  }
  return pairs;
}

}  // namespace efflux
