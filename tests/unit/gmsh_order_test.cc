#include <efflux/base/error.h>
#include <efflux/mesh/gmsh/reader.h>

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <functional>
#include <sstream>

#include "gmsh_test_checks.h"

// Higher orders, on meshes that Gmsh made.
namespace efflux::gmsh_test {
namespace {

std::string stored(const std::string& shape, unsigned order) {
  const auto folder = std::filesystem::path(__FILE__).parent_path() / "../data/meshes";
  const std::ifstream file(folder / (shape + "-order-" + std::to_string(order) + ".msh"),
                           std::ios::binary);
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

/// A text file of format 2.2 with every node moved.
std::string mapped(const std::string& bytes, const std::function<Coordinates(Coordinates)>& map) {
  const std::size_t begin = bytes.find("$Nodes\n") + 7;
  std::istringstream in(bytes.substr(begin));
  std::ostringstream out;
  out.precision(17);
  std::size_t n_nodes = 0;
  in >> n_nodes;
  out << n_nodes << '\n';
  for (; n_nodes > 0; --n_nodes) {
    std::size_t number = 0;
    Coordinates point{};
    in >> number >> point[0] >> point[1] >> point[2];
    point = map(point);
    out << number << ' ' << point[0] << ' ' << point[1] << ' ' << point[2] << '\n';
  }
  return bytes.substr(0, begin) + out.str() + bytes.substr(bytes.find("$EndNodes"));
}

/// The largest size of `deviation` on the faces of a group.
double worst_on(const CoarseMesh& mesh, const std::string& name,
                const std::function<double(Coordinates)>& deviation) {
  const auto group = std::find_if(mesh.groups.begin(), mesh.groups.end(),
                                  [&](const BoundaryGroup& g) { return g.name == name; });
  const int patch = mesh.groups.at(group - mesh.groups.begin()).patches.at(0);
  double worst = 0;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (unsigned face = 0; face < 2 * mesh.dimension; ++face) {
      for (unsigned i = 0; i <= 20 && mesh.cells[cell].patch[face] == patch; ++i) {
        Coordinates point{i / 20.0, i * 8 % 21 / 20.0, mesh.dimension == 3 ? i * 5 % 21 / 20.0 : 0};
        point[face / 2] = face % 2;
        worst = std::max(worst, std::abs(deviation(mesh.chart(cell, point))));
      }
    }
  }
  return worst;
}

double off_unit_sphere(const Coordinates& p) {
  return std::hypot(p[0], p[1], p[2]) - 1;
}

TEST(GmshOrder, DiscConvergesWithTheOrder) {
  for (const auto& [order, tolerance] : {std::pair{2U, 1e-3}, {3U, 2e-4}, {4U, 3e-6}, {5U, 4e-7}}) {
    const CoarseMesh mesh = valid_mesh(stored("disc", order));
    EXPECT_EQ(mesh.cells.size(), 12U);
    EXPECT_NEAR(measure(mesh), M_PI, M_PI * tolerance) << order;
    EXPECT_LT(worst_on(mesh, "wall", off_unit_sphere), tolerance) << order;
  }
}

TEST(GmshOrder, PipeOfHexahedraIsRound) {
  const CoarseMesh mesh = valid_mesh(stored("pipe", 3));
  EXPECT_EQ(mesh.cells.size(), 24U);
  EXPECT_EQ(mesh.groups.size(), 3U);
  EXPECT_NEAR(measure(mesh), M_PI / 4, 2e-4);
  EXPECT_LT(worst_on(mesh, "wall", [](auto p) { return std::hypot(p[0], p[1]) - 0.5; }), 1e-4);
  EXPECT_LT(worst_on(mesh, "inlet", [](auto p) { return p[2]; }), 1e-14);
  EXPECT_LT(worst_on(mesh, "outlet", [](auto p) { return p[2] - 1; }), 1e-14);
}

TEST(GmshOrder, BallOfTetrahedraIsRound) {
  const CoarseMesh mesh = valid_mesh(stored("ball", 4));
  EXPECT_NEAR(measure(mesh), 4.1919970798, 1e-8);  // by Gmsh's Jacobians; 4 pi / 3 is 4.1888
  EXPECT_LT(worst_on(mesh, "wall", off_unit_sphere), 3e-3);
}

TEST(GmshOrder, ChartReproducesAPolynomialOfTheFullDegree) {
  const auto sextic = [](const Coordinates& p) {
    const auto [x, y, z] = p;
    return Coordinates{x + std::pow(y, 6) / 9, y + x * x * y * z * z * z / 9,
                       z + std::pow((x + 2 * y - z) / 3, 6) / 9};
  };
  for (const auto& [shape, volume] : {std::pair{"cube", 1.0}, {"tetrahedron", 1.0 / 6}}) {
    const CoarseMesh straight = valid_mesh(stored(shape, 6));
    const CoarseMesh curved = valid_mesh(mapped(stored(shape, 6), sextic));
    EXPECT_NEAR(measure(straight), volume, 1e-10) << shape;
    for (std::size_t cell = 0; cell < curved.cells.size(); ++cell) {
      const Coordinates point{0.3, 0.9, 0.2};
      for (unsigned d = 0; d < 3; ++d) {
        EXPECT_NEAR(curved.chart(cell, point)[d], sextic(straight.chart(cell, point))[d], 1e-10);
      }
    }
  }
}

TEST(GmshOrder, TangledOnlyIfTheJacobianChangesSign) {
  // The Jacobian is (x - centre)^4 + lowest.
  const auto outcome = [](const char* shape, double centre, double lowest) -> std::string {
    const auto map = [&](const Coordinates& p) {
      return Coordinates{std::pow(p[0] - centre, 5) / 5 + lowest * p[0], p[1], p[2]};
    };
    try {
      return flaws(parse_gmsh(mapped(stored(shape, 6), map), "m.msh"));
    } catch (const InputError& error) {
      return error.what();
    }
  };
  for (const char* shape : {"cube", "tetrahedron"}) {
    for (const double centre : {0.0, 0.3, 0.5}) {
      EXPECT_EQ(outcome(shape, centre, 1e-6), "") << shape << centre;
      EXPECT_NE(outcome(shape, centre, -1e-6).find("is tangled"), std::string::npos)
          << shape << centre;
    }
  }
}

}  // namespace
}  // namespace efflux::gmsh_test
