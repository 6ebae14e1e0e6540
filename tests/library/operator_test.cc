#include "flow_fixture.h"

#include <efflux/base/ranks.h>
#include <efflux/solvers/trilinos.h>

#include <gtest/gtest.h>

namespace efflux {
namespace {

/// Curved cells, hanging nodes, and a boundary of each kind that changes the operator.
const std::vector<std::string> hard_pipe{"Mesh/Shape=pipe",
                                         "Mesh/Length=2",
                                         "Mesh/Refinements=1",
                                         "Mesh/Refine where=x + z - 1.7",
                                         "Boundary wall/Type=slip",
                                         "Boundary inlet/Type=no-slip",
                                         "Boundary outlet/Type=outflow"};

double relative_gap(const Nodes& nodes, Vector a, const Vector& b) {
  add(a, -1, b);
  return nodes.norm(a) / nodes.norm(b);
}

TEST(Geometry, ObeysTheDivergenceTheorem) {
  const FlowFixture<3> ours(hard_pipe);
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

TEST(MomentumOperator, EqualsItsTrilinosMatrix) {
  const FlowFixture<3> ours(hard_pipe);
  const Space<3>& space = *ours.space;
  const Nodes& nodes = space.velocity_nodes;
  ASSERT_GT(ranks::sum(nodes.links.size()), 0);
  MomentumOperator<3> momentum(space);
  momentum.terms = {30, 0.1, 0.1, 2, true, true};
  momentum.set_wind(random_values(nodes, 3, 1));
  momentum.set_penalty({0.3, 1}, random_values(nodes, 3, 1));
  momentum.set_artificial_viscosity(0.2, random_values(nodes, 3, 2));
  Vector u = random_values(nodes, 3, 3);
  space.constraints.impose(u, 0);

  Vector matrix_free;
  momentum.apply(u, matrix_free);
  nodes.assemble(matrix_free);
  space.constraints.project(matrix_free);

  LocalMatrix<double> matrix(nodes, 3);
  momentum.assemble(momentum.terms, matrix);
  for (const Nodes::Link& link : nodes.links) {
    set_vector_at<3>(u, link.node, {});
  }
  Vector assembled;
  TrilinosMatrix(matrix).multiply(u, assembled);
  EXPECT_LT(relative_gap(nodes, assembled, matrix_free), 1e-13);
}

TEST(PressureSolver, RecoversAKnownSolutionByEveryMethod) {
  const FlowFixture<3> ours(hard_pipe);
  const Nodes& nodes = ours.space->pressure_nodes;
  const LocalMatrix<double> matrix = Forms<3>::pressure_matrix(*ours.space, 0, 1);
  const auto fixed = ours.space->pressure_nodes_where(&BoundaryCondition<3>::is_natural);
  const Vector known = random_values(nodes, 1, 4);
  Vector right_side;
  matrix.multiply(known, right_side);
  nodes.sum_copies(right_side);

  for (const PressureMethod method :
       {PressureMethod::direct, PressureMethod::multigrid, PressureMethod::incomplete_lu}) {
    Vector x = ours.space->zero_pressure();
    for (const unsigned node : fixed) {
      x[node] = known[node];
    }
    PressureSolver("test", matrix, fixed, method, ours.settings.solver).solve(right_side, x);
    EXPECT_LT(relative_gap(nodes, x, known), method == PressureMethod::direct ? 1e-12 : 1e-6);
  }
}

TEST(Extrapolator, FindsTheDegreeOfAPolynomialOnUnequalSteps) {
  const FlowFixture<2> ours(free_square({"Mesh/Refinements=3"}));
  const Nodes& nodes = ours.space->velocity_nodes;
  const auto at = [&](double t) {
    Vector x;
    combine(x, 1 + t, random_values(nodes, 2, 5), t * t * t * t, random_values(nodes, 2, 6));
    return x;
  };
  Extrapolator guesses(nodes);
  for (const double time : {0.0, 0.1, 0.25, 0.3, 0.42, 0.5, 0.63}) {
    guesses.record(time, at(time));
  }
  Vector guess = ours.space->zero_velocity();
  guesses.predict(0.7, guess);
  EXPECT_LT(relative_gap(nodes, guess, at(0.7)), 1e-12);
}

}  // namespace
}  // namespace efflux
