#include "flow_fixture.h"

#include <efflux/flow/forms/float_momentum.h>
#include <efflux/flow/forms/forms.h>
#include <efflux/flow/solvers/velocity_solver.h>

#include <gtest/gtest.h>

namespace efflux {
namespace {

class OnHexahedra : public testing::TestWithParam<std::vector<std::string>> {
 protected:
  /// For a step of about a third of the shortest edge, in a rough wind.
  void set_terms(double viscosity_share) {
    const double h = space.sizes.shortest_edge;
    momentum.weights = {3 / h, viscosity_share * h, viscosity_share * h, 0, true, true};
    linearize_at(random_values(nodes, 3, 1), momentum, {0.1, 0});
  }

  FlowFixture<3> ours{GetParam()};
  const Space<3>& space = *ours.space;
  const Nodes& nodes = space.velocity_nodes;
  MomentumOperator<3> momentum{space};
};

TEST_P(OnHexahedra, FloatMomentumEqualsItsOriginal) {
  set_terms(0.1);
  momentum.weights.grad_div = 0.2 * space.mean_edge();
  ASSERT_TRUE(momentum.has_only_common_terms());
  const Vector u = random_values(nodes, 3, 3);
  Vector expected;
  momentum.apply(u, expected);
  nodes.assemble(expected);

  FloatMomentum copy(momentum);
  copy.update();
  FloatVector rounded(u.begin(), u.end());
  rounded.push_back(0);
  FloatVector product(rounded.size());
  copy.add_and_assemble(rounded, product);
  Vector found(product.begin(), product.end() - 1);
  scale(found, copy.unit());
  EXPECT_LT(relative_gap(nodes, found, expected), 1e-6);
}

TEST_P(OnHexahedra, FloatMomentumHasThePressureAndTheStabilization) {
  set_terms(0.1);
  for (const Batch<3>& batch : space.batches) {
    auto& added = momentum.stabilization[batch.index];
    added.delay = batch.volume() > 0 ? 1 / momentum.weights.mass + Simd{} : Simd{};
    added.has_delay = true;
    added.viscosity = 0.1 * batch.width();
  }
  const Vector u = random_values(nodes, 3, 3);
  const Vector p = random_values(space.pressure_nodes, 1, 5);
  Vector expected;
  momentum.apply(u, expected);
  Forms<3>::add_pressure(space, -2, p, expected);
  nodes.assemble(expected);

  FloatMomentum copy(momentum);
  copy.update();
  FloatVector rounded(u.begin(), u.end());
  rounded.push_back(0);
  FloatVector product(rounded.size());
  copy.add_and_assemble(rounded, product, &p, 2);
  Vector found(product.begin(), product.end() - 1);
  scale(found, copy.unit());
  EXPECT_LT(relative_gap(nodes, found, expected), 1e-6);

  copy.test_divergence(rounded, found);
  Forms<3>::complete_divergence(space, u, found);
  Forms<3>::test_divergence(space, u, expected);
  EXPECT_LT(relative_gap(space.pressure_nodes, found, expected), 1e-6);
}

TEST_P(OnHexahedra, CellwiseSolvesBeyondSinglePrecision) {
  set_terms(1e-3);
  Vector known = random_values(nodes, 3, 4);
  space.constraints.impose(known, 0);
  Vector load;
  momentum.apply(known, load);

  SolverSettings settings = ours.settings.solver;
  settings.tolerance = 1e-12;
  settings.velocity_preconditioner = "cellwise";
  Profile profile;
  VelocitySolver<3> solver(momentum, settings, profile);
  Vector u = space.zero_velocity();
  EXPECT_LT(solver.solve(load, 0, u, settings.tolerance), 120);
  EXPECT_EQ(solver.preconditioner_name(), "cellwise");
  EXPECT_LT(relative_gap(nodes, u, known), 1e-10);
}

std::vector<std::string> box_of(const std::string& corners) {
  return {"Problem/Dimension=3",         "Mesh/Corners=0, 0, 0; " + corners,
          "Mesh/Cells=3, 3, 4",          "Mesh/Refinements=0",
          "Boundary left/Type=periodic", "Boundary right/Type=periodic",
          "Boundary top/Type=outflow",   "Boundary bottom/Type=slip",
          "Boundary back/Type=no-slip",  "Boundary front/Type=no-slip"};
}

INSTANTIATE_TEST_SUITE_P(SinglePrecision, OnHexahedra,
                         testing::Values(hard_pipe(2), hard_pipe(3), hard_pipe(4),
                                         box_of("1, 2, 3"), at_degree(4, box_of("1, 2, 3")),
                                         box_of("1e-15, 2e-15, 3e-15")));

}  // namespace
}  // namespace efflux
