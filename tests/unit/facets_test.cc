#include <efflux/mesh/facets.h>
#include <efflux/mesh/gmsh/reader.h>
#include <efflux/mesh/shapes.h>

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <sstream>
#include <utility>

namespace efflux::facets_test {
namespace {

/// A box of n[d] cells along each axis, with straight edges between the images of its vertices.
/// The map gets whole numbers.
CoarseMesh straight_image(unsigned dimension, const std::array<unsigned, 3>& n,
                          const std::function<Coordinates(const Coordinates&)>& map) {
  CoarseMesh mesh = box_mesh(dimension, {0, 0, 0}, {1.0 * n[0], 1.0 * n[1], 1.0 * n[2]}, n);
  mesh.chart = [=, box = mesh.chart](std::size_t cell, const Coordinates& unit) {
    Coordinates sum{};
    for (unsigned v = 0; v < 1U << dimension; ++v) {
      Coordinates corner{};
      double weight = 1;
      for (unsigned d = 0; d < dimension; ++d) {
        corner[d] = v >> d & 1U;
        weight *= corner[d] == 1 ? unit[d] : 1 - unit[d];
      }
      for (unsigned d = 0; d < 3; ++d) {
        sum[d] += weight * map(box(cell, corner))[d];
      }
    }
    return sum;
  };
  return mesh;
}

/// A channel with a flat floor, and a roof through these heights.
CoarseMesh channel_under(const std::vector<double>& heights) {
  return straight_image(2, {static_cast<unsigned>(heights.size() - 1), 1, 1},
                        [=](const Coordinates& x) -> Coordinates {
                          return {x[0], x[1] * heights[std::lround(x[0])], 0};
                        });
}

using Simplex = std::vector<Coordinates>;

CoarseMesh mesh_of(const std::vector<Simplex>& cells, bool keeps_simplices) {
  std::map<Coordinates, unsigned> numbers;
  std::ostringstream nodes;
  std::ostringstream elements;
  nodes.precision(17);
  for (std::size_t c = 0; c < cells.size(); ++c) {
    elements << c + 1 << (cells[c].size() == 3 ? " 2 0" : " 4 0");
    for (const Coordinates& x : cells[c]) {
      const auto [node, is_new] = numbers.try_emplace(x, numbers.size() + 1);
      if (is_new) {
        nodes << node->second << ' ' << x[0] << ' ' << x[1] << ' ' << x[2] << '\n';
      }
      elements << ' ' << node->second;
    }
    elements << '\n';
  }
  std::ostringstream file;
  file << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n"
       << numbers.size() << '\n'
       << nodes.str() << "$EndNodes\n$Elements\n"
       << cells.size() << '\n'
       << elements.str() << "$EndElements\n";
  return parse_gmsh(file.str(), "m.msh", {keeps_simplices, {}});
}

std::vector<Simplex> regular_polygon(unsigned n, double radius) {
  const auto vertex = [&](unsigned i) -> Coordinates {
    return {radius * std::cos(2 * M_PI * (i % n) / n), radius * std::sin(2 * M_PI * (i % n) / n)};
  };
  std::vector<Simplex> triangles(n);
  for (unsigned i = 0; i < n; ++i) {
    triangles[i] = {Coordinates{}, vertex(i), vertex(i + 1)};
  }
  return triangles;
}

/// Tetrahedra from the centre of the unit sphere to an octahedron's faces, quartered three times.
std::vector<Simplex> geodesic_ball() {
  std::vector<Simplex> faces(8);
  for (unsigned octant = 0; octant < 8; ++octant) {
    const auto sign = [&](unsigned d) { return (octant >> d & 1U) == 0 ? 1.0 : -1.0; };
    faces[octant] = {{sign(0), 0, 0}, {0, sign(1), 0}, {0, 0, sign(2)}};
  }
  const auto between = [](const Coordinates& a, const Coordinates& b) -> Coordinates {
    const double norm = std::hypot(a[0] + b[0], a[1] + b[1], a[2] + b[2]);
    return {(a[0] + b[0]) / norm, (a[1] + b[1]) / norm, (a[2] + b[2]) / norm};
  };
  for (unsigned level = 0; level < 3; ++level) {
    for (const Simplex& x : std::exchange(faces, {})) {
      const Simplex m{between(x[1], x[2]), between(x[0], x[2]), between(x[0], x[1])};
      faces.insert(faces.end(), {m, {x[0], m[1], m[2]}, {m[0], x[1], m[2]}, {m[0], m[1], x[2]}});
    }
  }
  for (Simplex& face : faces) {
    face.emplace_back();
  }
  return faces;
}

/// The area of a circle's segment over the length of its chord.
double segment_gap(double radius, double angle) {
  return radius * (angle - std::sin(angle)) / (4 * std::sin(angle / 2));
}

void expect_arc(const Facets& found, double radius, double angle) {
  EXPECT_NEAR(found.angle, angle, 1e-9);
  EXPECT_NEAR(found.gap / segment_gap(radius, angle), 1, 0.01);
  EXPECT_NEAR(found.radius / radius, 1, 0.01);
}

TEST(Facets, APolygonHasTheGapOfItsSegments) {
  for (const bool keeps_simplices : {true, false}) {
    for (const double radius : {1e-6, 3.0}) {
      const auto found = find_facets(mesh_of(regular_polygon(24, radius), keeps_simplices));
      ASSERT_EQ(found.size(), 1U);
      expect_arc(found[0], radius, 2 * M_PI / 24);
    }
  }
}

TEST(Facets, ABendHasAnInnerAndAnOuterWall) {
  for (const unsigned dimension : {2, 3}) {
    const auto found =
        find_facets(straight_image(dimension, {1, 8, 50}, [](const Coordinates& x) -> Coordinates {
          return {(1 + x[0]) * std::cos(0.2 * x[1]), (1 + x[0]) * std::sin(0.2 * x[1]), x[2]};
        }));
    ASSERT_EQ(found.size(), 2U);
    for (unsigned patch = 0; patch < 2; ++patch) {
      EXPECT_EQ(found[patch].patch, patch);
      expect_arc(found[patch], 1 + patch, 0.2);
    }
  }
}

TEST(Facets, ABallHasTheGapOfItsMissingVolume) {
  const std::vector<Simplex> ball = geodesic_ball();
  double missing = 4 * M_PI / 3;
  for (const Simplex& x : ball) {
    double determinant = 0;
    for (unsigned d = 0; d < 3; ++d) {
      const unsigned e = (d + 1) % 3;
      const unsigned f = (d + 2) % 3;
      determinant += x[0][d] * (x[1][e] * x[2][f] - x[1][f] * x[2][e]);
    }
    missing -= std::abs(determinant) / 6;
  }
  for (const bool keeps_simplices : {true, false}) {
    const auto found = find_facets(mesh_of(ball, keeps_simplices));
    ASSERT_EQ(found.size(), 1U);
    EXPECT_NEAR(found[0].gap / (missing / (4 * M_PI)), 1, 0.2);
    EXPECT_NEAR(found[0].radius, 1, 0.3);
  }
}

TEST(Facets, CornersAndLoneKinksAreNone) {
  EXPECT_TRUE(find_facets(mesh_of(regular_polygon(8, 1), false)).empty());
  EXPECT_TRUE(find_facets(channel_under({1, 1, 1, 1.1, 1.2, 1.3})).empty());
  EXPECT_TRUE(find_facets(channel_under({1, 1, 1.1, 1.2, 1.2, 1.2, 1.1, 1, 1})).empty());
  EXPECT_EQ(find_facets(channel_under({1, 1, 1.1, 1.3, 1.6})).size(), 1U);
}

TEST(Facets, FlatAndCurvedWallsAreNone) {
  for (const CoarseMesh& mesh : {box_mesh(3, {0, 0, 0}, {1, 2, 3}, {4, 4, 4}), disc_mesh(1),
                                 pipe_mesh(1, 2, 5), cylinder_mesh(2), cylinder_mesh(3)}) {
    EXPECT_TRUE(find_facets(mesh).empty()) << mesh.source;
  }
}

}  // namespace
}  // namespace efflux::facets_test
