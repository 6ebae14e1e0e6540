#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/mesh/boundary_names.h>
#include <efflux/mesh/cell_kind.h>
#include <efflux/problem/periodic.h>

#include <deal.II/base/bounding_box.h>

#include <algorithm>
#include <map>
#include <set>

namespace efflux {
namespace {

/// Two points coincide if they are this near, relative to the size of their face.
constexpr double tolerance = 1e-4;

/// A face of the coarse mesh, with the points halfway between its vertices, since copies must also
/// be curved alike.
struct PlacedFace {
  PeriodicPair::Face face;
  std::vector<Point<3>> nodes{};
  std::vector<std::optional<unsigned>> vertices{};  ///< for each node
  Point<3> centre{};
  double reach = HUGE_VAL;
};

PlacedFace placed(const CoarseMesh& mesh, unsigned cell, unsigned side) {
  const CellKind kind = kind_of(mesh);
  PlacedFace face{{cell, side}};
  for (unsigned v = 0; v < kind.n_vertices(); ++v) {
    for (unsigned w = v; w < kind.n_vertices(); ++w) {
      if (kind.is_on_side(v, side) && kind.is_on_side(w, side)) {
        const Point<3> unit = (to_point<3>(kind.vertex(v)) + to_point<3>(kind.vertex(w))) / 2;
        face.nodes.push_back(to_point<3>(mesh.chart(cell, to_coordinates(unit))));
        face.vertices.push_back(v == w ? std::optional(mesh.cells[cell].vertices[v])
                                       : std::nullopt);
      }
    }
  }
  for (std::size_t i = 0; i < face.nodes.size(); ++i) {
    face.centre += face.nodes[i] / static_cast<double>(face.nodes.size());
    if (i > 0 && face.vertices[i]) {
      face.reach = std::min(face.reach, tolerance * face.nodes[0].distance(face.nodes[i]));
    }
  }
  return face;
}

std::vector<PlacedFace> faces_of(const CoarseMesh& mesh, const std::vector<unsigned>& patches) {
  std::vector<PlacedFace> faces;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
    for (unsigned side = 0; side < kind_of(mesh).n_sides(); ++side) {
      if (std::count(patches.begin(), patches.end(), mesh.cells[cell].patch[side]) > 0) {
        faces.push_back(placed(mesh, cell, side));
      }
    }
  }
  return faces;
}

std::pair<Point<3>, Point<3>> box_round(const std::vector<PlacedFace>& faces) {
  std::vector<Point<3>> nodes;
  for (const PlacedFace& face : faces) {
    nodes.insert(nodes.end(), face.nodes.begin(), face.nodes.end());
  }
  return dealii::BoundingBox<3>(nodes).get_boundary_points();
}

/// Returns the translation between two sets of patches, if they have equally many faces and
/// bounding boxes of the same size.
std::optional<Coordinates> shift_between(const CoarseMesh& mesh, const std::vector<unsigned>& from,
                                         const std::vector<unsigned>& to) {
  const std::vector<PlacedFace> first = faces_of(mesh, from);
  const std::vector<PlacedFace> second = faces_of(mesh, to);
  const auto [lower, upper] = box_round(first);
  const auto [other_lower, other_upper] = box_round(second);
  const Tensor<1, 3> shift = other_lower - lower;
  if (first.size() != second.size() || shift.norm() == 0 ||
      (other_upper - upper - shift).norm() >= tolerance * upper.distance(lower)) {
    return {};
  }
  return to_coordinates(shift);
}

/// Notes the two faces and their vertices in `pair`, if the second is a shifted copy of the first.
bool join(const PlacedFace& face, const PlacedFace& copy, PeriodicPair& pair) {
  std::vector<std::array<unsigned, 2>> vertices;
  for (std::size_t i = 0; i < face.nodes.size(); ++i) {
    const Point<3> target = face.nodes[i] + to_point<3>(pair.shift);
    const std::size_t j =
        std::find_if(copy.nodes.begin(), copy.nodes.end(),
                     [&](const Point<3>& node) { return node.distance(target) < face.reach; }) -
        copy.nodes.begin();
    if (j == copy.nodes.size() || face.vertices[i].has_value() != copy.vertices[j].has_value()) {
      return false;
    }
    if (face.vertices[i]) {
      vertices.push_back({*face.vertices[i], *copy.vertices[j]});
    }
  }
  pair.faces.push_back({face.face, copy.face});
  pair.vertices.insert(pair.vertices.end(), vertices.begin(), vertices.end());
  return true;
}

/// Matches the faces of a pair one to one, or throws InputError. deal.II's own matching has an
/// absolute tolerance, and compares only the coordinates across the shift.
void match_faces(const CoarseMesh& mesh, PeriodicPair& pair) {
  // The faces are sorted along an oblique direction, so that few have nearly the same key.
  const auto height = [](const Point<3>& x) { return x * Point<3>(0.4714, 0.5773, 0.6667); };
  std::multimap<double, PlacedFace> copies;
  for (const PlacedFace& copy : faces_of(mesh, pair.patches[1])) {
    copies.emplace(height(copy.centre), copy);
  }
  for (const PlacedFace& face : faces_of(mesh, pair.patches[0])) {
    const double target = height(face.centre + to_point<3>(pair.shift));
    auto copy = copies.lower_bound(target - 2 * face.reach);
    const auto end = copies.upper_bound(target + 2 * face.reach);
    while (copy != end && !join(face, copy->second, pair)) {
      ++copy;
    }
    if (copy == end) {
      throw InputError(
          pair.origin + ": the faces of this boundary and of its partner do not " +
          "match one to one: the face at " +
          (mesh.dimension == 2 ? point_text(to_point<2>(face.centre)) : point_text(face.centre)) +
          " has no shifted copy");
    }
    copies.erase(copy);
  }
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
    match_faces(mesh, pairs.emplace_back(matches.front()));
  }
  return pairs;
}

}  // namespace efflux
