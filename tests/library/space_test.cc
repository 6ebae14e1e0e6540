#include "flow_fixture.h"

#include <efflux/base/ranks.h>
#include <efflux/discretization/nodes/numbering.h>

#include <deal.II/base/partitioner.h>
#include <deal.II/fe/fe_values.h>

namespace efflux {
namespace {

INSTANTIATE_TEST_SUITE_P(Degrees, AnyDegree, testing::Range(2U, highest_degree + 1));

TEST_P(AnyDegree, GeometryObeysTheDivergenceTheorem) {
  const FlowFixture<3> ours(hard_pipe(GetParam()));
  const Space<3>& space = *ours.space;
  EXPECT_NEAR(space.sizes.volume, M_PI / 2, 2e-3);
  double flux = 0;
  for (const BoundaryFace<3>& face : space.faces) {
    for (const auto& point : face.points) {
      flux += point.weight * point.position[2] * point.normal[2];
    }
  }
  EXPECT_NEAR(ranks::sum(flux), space.sizes.volume, 1e-12);
}

// Between Gauss-Lobatto points, an area's error falls with twice the degree.
TEST_P(AnyDegree, DiscIsExactToTheDegree) {
  const auto error = [&](const std::string& refinements) {
    const FlowFixture<2> ours(at_degree(
        GetParam(),
        {"Mesh/Shape=disc", "Mesh/Refinements=" + refinements, "Boundary wall/Type=slip"}));
    return std::abs(ours.space->sizes.volume - M_PI / 4);
  };
  EXPECT_NEAR(std::log2(error("1") / error("2")), 2 * GetParam(), 0.1);
}

TEST_P(AnyDegree, DealIiSeesTheSameGeometryAndConstraints) {
  const FlowFixture<3> ours(hard_pipe(GetParam()));
  const Space<3>& space = *ours.space;
  for (const Basis basis : both_bases) {
    const auto& [element, dofs, constraints, nodes] = space.mesh.numbering(basis);
    dealii::FEValues<3> values(space.geometry.mapping(), dofs.get_fe(),
                               dealii::QGauss<3>(GetParam() + 1), dealii::update_JxW_values);
    double volume = 0;
    for (const auto& cell : space.mesh.forest->owned_cells()) {
      values.reinit(cell);
      volume += std::reduce(values.get_JxW_values().begin(), values.get_JxW_values().end());
    }
    EXPECT_NEAR(ranks::sum(volume), space.sizes.volume, 1e-12);

    const Vector x = random_values(nodes, 1, 9);
    const Nodes::Partitioner& partitioner = nodes.partitioner();
    EXPECT_GT(ranks::sum(constraints.n_constraints()), 0);
    for (const auto& line : constraints.get_lines()) {
      double sum = 0;
      for (const auto& [master, weight] : line.entries) {
        sum += weight * x[partitioner.global_to_local(master)];
      }
      EXPECT_NEAR(x[partitioner.global_to_local(line.index)], sum, 1e-14);
    }
  }
}

TEST(Space, IsBuiltAgainAfterItsMeshChanges) {
  const FlowFixture<2> ours(free_square({"Mesh/Refinements=2"}));
  const auto forest = ours.space->mesh.forest;
  Marks marks;
  for (const auto& cell : forest->owned_cells()) {
    if (forest->positions(cell, {{0.5, 0.5}})[0][0] < 0.5) {
      marks[forest->key(cell)] = Mark::refine;
    }
  }
  forest->adapt(marks, nullptr);
  const Space<2> space(forest, ours.space->boundaries, 3);
  EXPECT_EQ(space.sizes.n_cells, 8 + 4 * 8);

  const VectorField<2> cubic = [](const Point<2>& x, double) {
    return Tensor<1, 2>({x[0] * std::pow(x[1], 3), 0});
  };
  Vector unused;
  EXPECT_NEAR(Forms<2>::divergence(space, space.interpolate(cubic, 0), unused).norm_square,
              1.0 / 21, 1e-14);
}

TEST(Nodes, KnowTheStateOfAVector) {
  const FlowFixture<3> ours(hard_pipe(2));
  const Nodes& nodes = ours.space->velocity_nodes;
  Vector x = random_values(nodes, 3, 10);
  EXPECT_TRUE(nodes.fits(x, 3) && !nodes.fits(x, 1) && !ours.space->pressure_nodes.fits(x, 3));
  EXPECT_TRUE(nodes.is_complete(x));
  EXPECT_FALSE(nodes.is_assembled(x));
  nodes.assemble(x);
  EXPECT_TRUE(nodes.is_assembled(x));
  EXPECT_FALSE(nodes.is_complete(x));
  std::fill(x.begin() + nodes.owned_size(x), x.end(), 0.0);
  EXPECT_EQ(nodes.is_assembled(x), ranks::count() == 1);
}

#ifndef NDEBUG
TEST(ContractsDeathTest, CatchAVectorOfTheWrongSizeOrState) {
  if (ranks::count() > 1) {
    GTEST_SKIP();
  }
  const FlowFixture<2> ours(free_square({"Mesh/Refinements=1", "Mesh/Refine near=top"}));
  const MomentumOperator<2> momentum(*ours.space);
  Vector result;
  EXPECT_DEATH(momentum.apply(ours.space->zero_pressure(), result), "fits");
  Vector assembled = random_values(ours.space->velocity_nodes, 2, 11);
  ours.space->velocity_nodes.assemble(assembled);
  EXPECT_DEATH(momentum.apply(assembled, result), "is_complete");
}
#endif

}  // namespace
}  // namespace efflux
