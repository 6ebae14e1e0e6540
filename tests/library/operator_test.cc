#include "flow_fixture.h"

#include <efflux/base/ranks.h>
#include <efflux/discretization/elements/quadratic_cell.h>
#include <efflux/flow/terms/artificial_viscosity.h>
#include <efflux/linear/trilinos.h>

#include <gtest/gtest.h>

namespace efflux {
namespace {

TEST_P(AnyDegree, MomentumOperatorEqualsItsTrilinosMatrix) {
  const FlowFixture<3> ours(hard_pipe(GetParam()));
  const Space<3>& space = *ours.space;
  const Nodes& nodes = space.velocity_nodes;
  ASSERT_GT(ranks::sum(nodes.links.size()), 0);
  MomentumOperator<3> momentum(space);
  momentum.weights = {30, 0.1, 0.1, 2, true, true};
  linearize_at(random_values(nodes, 3, 1), momentum, {0.3, 1});
  ArtificialViscosity<3>(0.2).linearize(KnownFlow::at(random_values(nodes, 3, 2), 0), momentum);
  Vector u = random_values(nodes, 3, 3);
  space.constraints.impose(u, 0);

  Vector matrix_free;
  momentum.apply(u, matrix_free);
  nodes.assemble(matrix_free);
  space.constraints.project(matrix_free);

  LocalMatrix<double> matrix(nodes, 3);
  momentum.assemble(matrix);
  for (const Nodes::Link& link : nodes.links) {
    set_vector_at<3>(u, link.node, {});
  }
  Vector assembled;
  TrilinosMatrix(matrix).multiply(u, assembled);
  EXPECT_LT(relative_gap(nodes, assembled, matrix_free), 1e-13);
}

TEST(MomentumOperator, AssemblesTheSameWhileItExchanges) {
  const FlowFixture<2> ours({"Mesh/Cells=14, 14", "Mesh/Refinements=1",
                             "Mesh/Refine where=sin(9*x) * sin(7*y) - 0.5",
                             "Boundary left/Type=periodic", "Boundary right/Type=periodic",
                             "Boundary top/Type=outflow", "Boundary bottom/Type=slip"});
  const Space<2>& space = *ours.space;
  const Nodes& nodes = space.velocity_nodes;
  ASSERT_EQ(space.mesh.n_border_cells > 0, ranks::count() > 1);
  ASSERT_LT(space.mesh.n_border_cells, space.mesh.n_cells() / 2);
  MomentumOperator<2> momentum(space);
  momentum.weights = {30, 0.1, 0.1, 2, true, true};
  linearize_at(random_values(nodes, 2, 1), momentum, {0.3, 1});
  const Vector u = random_values(nodes, 2, 3);

  Vector overlapped;
  momentum.apply(u, overlapped);
  Vector expected = overlapped;
  nodes.assemble(expected);
  scale(expected, 2);
  momentum.add_and_assemble(u, overlapped);
  add(overlapped, -1, expected);
  EXPECT_LT(largest_magnitude(overlapped), 1e-13 * largest_magnitude(expected));  // ghosts too
}

TEST_P(AnyDegree, PressureSolverRecoversAKnownSolutionByEveryMethod) {
  const FlowFixture<3> ours(hard_pipe(GetParam()));
  const Nodes& nodes = ours.space->pressure_nodes;
  const PressureOperator<3> form{*ours.space, 0, 1};
  const auto fixed = ours.space->pressure_nodes_where(&BoundaryCondition<3>::is_natural);
  const Vector known = random_values(nodes, 1, 4);
  Vector right_side;
  form.matrix().multiply(known, right_side);
  nodes.sum_copies(right_side);

  for (const InverseKind method :
       {InverseKind::direct, InverseKind::amg, InverseKind::incomplete_lu}) {
    Vector x = ours.space->zero_pressure();
    for (const unsigned node : fixed) {
      x[node] = known[node];
    }
    PressureSolver<3>("test", form, fixed, method, ours.settings.solver).solve(right_side, x);
    EXPECT_LT(relative_gap(nodes, x, known), method == InverseKind::direct ? 1e-12 : 1e-6);
  }
}

TEST(QuadraticCell, DoesWhatAnyCellDoes) {
  const FlowFixture<3> ours(hard_pipe(2));
  const auto round_trip = [&](auto cell, auto basis) {
    const Nodes& nodes = ours.space->mesh.nodes(basis);
    const Vector x = random_values(nodes, 1, 8);
    Vector result(x.size());
    for (const Batch<3>& batch : ours.space->batches) {
      CellField<3, 1, decltype(basis)::value, decltype(cell)> field(batch, x);
      field.differentiate();
      field.template test<true>();
      field.add_to(batch, result);
    }
    return result;
  };
  const auto gap = [&](auto basis) {
    return relative_gap(ours.space->mesh.nodes(basis),
                        round_trip(QuadraticCell<3>(ours.space->reference), basis),
                        round_trip(AnyCell<3>(ours.space->reference), basis));
  };
  EXPECT_LT(gap(std::integral_constant<Basis, Basis::velocity>()), 1e-14);
  EXPECT_LT(gap(std::integral_constant<Basis, Basis::pressure>()), 1e-14);
}

TEST_P(AnyDegree, PreconditionersMatrixStaysSparse) {
  const FlowFixture<3> ours(
      at_degree(GetParam(), {"Problem/Test case=manufactured", "Mesh/Cells=2, 2, 2"}));
  const LocalMatrix<float> matrix = MomentumOperator<3>(*ours.space).one_component_pattern();
  EXPECT_LE(matrix.columns.size(), (GetParam() == 2 ? 64 : 27) * matrix.nodes.n_local);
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
