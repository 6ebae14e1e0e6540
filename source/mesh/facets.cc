#include <efflux/mesh/facets.h>

#include <efflux/mesh/points.h>

#include <boost/functional/hash.hpp>
#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace efflux {
namespace {

/// A smaller turn, in radians, may come from the rounding of coordinates in a file.
constexpr double least_kink = 2e-4;
constexpr double least_corner = 0.7;

/// A boundary face with straight edges.
struct StraightFace {
  unsigned patch;
  std::vector<Vector3> corners{};
  Vector3 centre{};
  Vector3 normal{};  ///< into the fluid
  double area = 0;
};

/// Where two faces meet: a vertex in 2D, and an edge in 3D.
struct Ridge {
  unsigned n_faces = 0;
  std::array<unsigned, 2> faces{};
  std::array<Vector3, 2> across{};  ///< unit vectors along each face, away from the ridge
  Vector3 middle{};
  double length = 1;
  double kink = 0;  ///< positive if the wall turns towards the fluid
};

/// The straight faces of the boundary, and the ridges between two of them.
struct Polyhedron {
  std::vector<StraightFace> faces;
  std::vector<Ridge> ridges;
};

/// Coplanar faces of one patch that hang together, with the sums over their kinks.
struct Facet {
  std::vector<unsigned> faces;
  double area = 0;
  std::array<unsigned, 2> first_neighbour{-1U, -1U};  ///< behind a kink of each sign
  bool is_on_curve = false;  ///< whether it has kinks of one sign to two other facets
  double largest_kink = 0;
  double gap_volume = 0;
  dealii::Tensor<2, 3> curvature;  ///< its integral

  /// Returns how far the facet reaches from a ridge. A sample of the faces bounds the cost.
  double width(const Polyhedron& boundary, const Ridge& ridge, unsigned side) const {
    double farthest = 0;
    const auto reach = [&](unsigned face) {
      for (const Vector3& corner : boundary.faces[face].corners) {
        farthest = std::max(farthest, (corner - ridge.middle) * ridge.across[side]);
      }
    };
    reach(ridge.faces[side]);
    for (std::size_t i = 0; i < faces.size(); i += 1 + faces.size() / 32) {
      reach(faces[i]);
    }
    return farthest;
  }

  /// Returns the larger principal curvature, in magnitude.
  double largest_curvature() const {
    const double sum = trace(curvature);
    const double spread = std::sqrt(std::max(0.0, 2 * curvature.norm_square() - sum * sum));
    return (std::abs(sum) + spread) / (2 * area);
  }
};

std::array<Vector3, 2> edge_ends(const CoarseMesh& mesh, std::size_t cell, VertexSet edge) {
  const VertexSet last = edge & (edge - 1);
  return {chart_point(mesh, cell, unit_centre(kind_of(mesh), edge - last)),
          chart_point(mesh, cell, unit_centre(kind_of(mesh), last))};
}

bool has_straight_edges(const CoarseMesh& mesh, std::size_t cell, VertexSet side) {
  for (const VertexSet edge : edges_in(kind_of(mesh), side)) {
    const auto [a, b] = edge_ends(mesh, cell, edge);
    const Vector3 middle = chart_point(mesh, cell, unit_centre(kind_of(mesh), edge));
    if (8 * cross_product_3d(middle - a, b - a).norm() > least_kink * (b - a).norm_square()) {
      return false;
    }
  }
  return true;
}

StraightFace straight_face(const CoarseMesh& mesh, std::size_t cell, unsigned side) {
  const CellKind kind = kind_of(mesh);
  StraightFace face{static_cast<unsigned>(mesh.cells[cell].patch[side])};
  for (unsigned v = 0; v < kind.n_vertices(); ++v) {
    if (kind.is_on_side(v, side)) {
      face.corners.push_back(as_vector(mesh.chart(cell, kind.vertex(v))));
    }
  }
  const std::vector<Vector3>& x = face.corners;
  face.normal = x.size() == 2 ? cross_product_3d(x[1] - x[0], as_vector({0, 0, 1}))
                              : cross_product_3d(x.back() - x[0], x[2] - x[1]) / 2;
  face.area = face.normal.norm();
  const Vector3 centre = unit_centre(kind, side_vertices(kind, side));
  const Vector3 inside = 0.999 * centre + 0.001 * unit_centre(kind, all_vertices(kind));
  face.centre = chart_point(mesh, cell, centre);
  face.normal /=
      std::copysign(face.area, face.normal * (chart_point(mesh, cell, inside) - face.centre));
  return face;
}

/// Adds the last of the faces, which belongs to `cell`, to one of its ridges.
void join_ridge(const CoarseMesh& mesh, std::size_t cell, VertexSet vertices,
                const std::vector<StraightFace>& faces, Ridge& ridge) {
  const unsigned side = ridge.n_faces++;
  if (side > 1) {
    return;
  }
  ridge.faces[side] = faces.size() - 1;
  ridge.middle = chart_point(mesh, cell, unit_centre(kind_of(mesh), vertices));
  Vector3 across = faces.back().centre - ridge.middle;
  if (mesh.dimension == 3) {
    const auto [a, b] = edge_ends(mesh, cell, vertices);
    ridge.length = (b - a).norm();
    across -= (across * (b - a)) / (b - a).norm_square() * (b - a);
  }
  ridge.across[side] = across / across.norm();
  if (side == 1) {
    const auto& [p, q] = ridge.across;
    ridge.kink =
        std::copysign(2 * std::atan2((p + q).norm(), (p - q).norm()),
                      (p + q) * (faces[ridge.faces[0]].normal + faces[ridge.faces[1]].normal));
  }
}

Polyhedron straight_boundary(const CoarseMesh& mesh) {
  const CellKind kind = kind_of(mesh);
  Polyhedron boundary;
  using Key = std::array<unsigned, 4>;
  std::unordered_map<Key, std::size_t, boost::hash<Key>> numbers;
  std::vector<Ridge>& ridges = boundary.ridges;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (unsigned side = 0; side < kind.n_sides(); ++side) {
      if (mesh.cells[cell].patch[side] == CoarseMesh::interior) {
        continue;
      }
      const VertexSet set = side_vertices(kind, side);
      if (!has_straight_edges(mesh, cell, set)) {
        continue;
      }
      boundary.faces.push_back(straight_face(mesh, cell, side));
      const VertexSet last = set & (set - 1);
      for (const VertexSet ridge :
           kind.dimension == 3 ? edges_in(kind, set) : std::vector{set - last, last}) {
        const auto [number, is_new] =
            numbers.try_emplace(vertex_key(mesh.cells[cell], ridge), ridges.size());
        join_ridge(mesh, cell, ridge, boundary.faces,
                   is_new ? ridges.emplace_back() : ridges[number->second]);
      }
    }
  }
  const auto is_unpaired = [](const Ridge& ridge) { return ridge.n_faces != 2; };
  ridges.erase(std::remove_if(ridges.begin(), ridges.end(), is_unpaired), ridges.end());
  return boundary;
}

bool is_shallow_kink(const Ridge& ridge) {
  return std::abs(ridge.kink) >= least_kink && std::abs(ridge.kink) < least_corner;
}

/// Between facets of widths w and v on a circle, the kink is (w + v) / 2R, and the first lies
/// w^2 / 12R from the circle on average. With heights for widths, the sum over the kinks also
/// holds for equilateral triangles on a sphere or a cylinder.
void add_kink(const Polyhedron& boundary, const Ridge& ridge, const std::array<unsigned, 2>& pair,
              std::vector<Facet>& facets) {
  const std::array<double, 2> widths{facets[pair[0]].width(boundary, ridge, 0),
                                     facets[pair[1]].width(boundary, ridge, 1)};
  for (unsigned side = 0; side < 2; ++side) {
    const double width = widths[side];
    if (width > 4 * widths[1 - side]) {
      continue;  // a flat wall that runs into a bend
    }
    Facet& facet = facets[pair[side]];
    const double turn = ridge.kink * ridge.length * width / (widths[0] + widths[1]);
    facet.gap_volume += turn * width * width / 12;
    facet.curvature += turn * outer_product(ridge.across[side], ridge.across[side]);
    facet.largest_kink = std::max(facet.largest_kink, std::abs(ridge.kink));
    unsigned& first = facet.first_neighbour[ridge.kink > 0 ? 1 : 0];
    first = first == -1U ? pair[1 - side] : first;
    facet.is_on_curve = facet.is_on_curve || first != pair[1 - side];
  }
}

double middle_value(std::vector<double> values) {
  const auto middle = values.begin() + values.size() / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

Facets summary_of(unsigned patch, const std::vector<const Facet*>& facets) {
  std::vector<double> kinks;
  std::vector<double> curvatures;
  double area = 0;
  double volume = 0;
  for (const Facet* facet : facets) {
    kinks.push_back(facet->largest_kink);
    curvatures.push_back(facet->largest_curvature());
    area += facet->area;
    volume += std::abs(facet->gap_volume);
  }
  return {patch, middle_value(kinks), volume / area, 1 / middle_value(curvatures)};
}

}  // namespace

std::vector<Facets> find_facets(const CoarseMesh& mesh) {
  const Polyhedron boundary = straight_boundary(mesh);
  const auto is_within_patch = [&](const Ridge& ridge) {
    return boundary.faces[ridge.faces[0]].patch == boundary.faces[ridge.faces[1]].patch;
  };
  boost::disjoint_sets_with_storage<> coplanar(boundary.faces.size());
  for (const Ridge& ridge : boundary.ridges) {
    if (std::abs(ridge.kink) < least_kink && is_within_patch(ridge)) {
      coplanar.union_set(ridge.faces[0], ridge.faces[1]);
    }
  }
  std::vector<Facet> facets(boundary.faces.size());  // each at one of its faces
  for (unsigned face = 0; face < boundary.faces.size(); ++face) {
    Facet& facet = facets[coplanar.find_set(face)];
    facet.faces.push_back(face);
    facet.area += boundary.faces[face].area;
  }
  const auto facets_at = [&](const Ridge& ridge) {
    return std::array{static_cast<unsigned>(coplanar.find_set(ridge.faces[0])),
                      static_cast<unsigned>(coplanar.find_set(ridge.faces[1]))};
  };
  for (const Ridge& ridge : boundary.ridges) {
    if (is_shallow_kink(ridge)) {
      add_kink(boundary, ridge, facets_at(ridge), facets);
    }
  }

  // One such facet alone is a chamfer, or the top of a ramp.
  std::vector<bool> is_faceted(mesh.n_patches);
  for (const Ridge& ridge : boundary.ridges) {
    const auto [a, b] = facets_at(ridge);
    if (is_shallow_kink(ridge) && is_within_patch(ridge) && facets[a].is_on_curve &&
        facets[b].is_on_curve) {
      is_faceted[boundary.faces[a].patch] = true;
    }
  }
  std::vector<std::vector<const Facet*>> on_curve(mesh.n_patches);
  for (unsigned face = 0; face < facets.size(); ++face) {
    if (facets[face].is_on_curve) {
      on_curve[boundary.faces[face].patch].push_back(&facets[face]);
    }
  }
  std::vector<Facets> found;
  for (unsigned patch = 0; patch < mesh.n_patches; ++patch) {
    if (is_faceted[patch]) {
      found.push_back(summary_of(patch, on_curve[patch]));
    }
  }
  return found;
}

}  // namespace efflux
