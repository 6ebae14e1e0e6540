#include "flow_fixture.h"

#include <efflux/base/error.h>
#include <efflux/linear/incomplete_lu.h>

#include <gtest/gtest.h>

namespace efflux {
namespace {

/// Solves x = b, with a preconditioner that multiplies every other entry by `factor`.
Outcome solve_identity(const Nodes& nodes, double factor, bool is_gmres, double& error) {
  const Vector b = random_values(nodes, 1, 5);
  const auto precondition = [&](Vector& r) {
    for (unsigned node = 0; node < nodes.n_owned; node += 2) {
      r[node] *= factor;
    }
    nodes.update_ghosts(r);
  };
  const auto true_residual = [&](const Vector& x, Vector& r) { combine(r, 1, b, -1, x); };
  const PreconditionedSystem system{nodes, [&](const Vector& x, Vector& r) { precondition(r = x); },
                                    [&](const Vector& x, Vector& r) {
                                      true_residual(x, r);
                                      precondition(r);
                                    },
                                    true_residual};
  Vector x(b.size());
  const Outcome outcome =
      is_gmres ? Krylov().gmres(system, x, {1e-8, 100}) : Krylov().bicgstab(system, x, {1e-8, 100});
  add(x, -1, b);
  error = nodes.norm(x) / nodes.norm(b);
  return outcome;
}

TEST(Krylov, NeverTakesABrokenPreconditionersWord) {
  const FlowFixture<2> ours(free_square({"Mesh/Refinements=3"}));
  for (const bool is_gmres : {true, false}) {
    for (const double factor : {1.0, 1e-3, 1e-10, 1e-20, 0.0, 1e10, 1e30, 1e200, HUGE_VAL}) {
      double error = 0;
      const Outcome outcome = solve_identity(ours.space->pressure_nodes, factor, is_gmres, error);
      EXPECT_TRUE(error < 1e-7 || !outcome.converged()) << factor;
      // Beyond these, rounding decides whether a solve gets there and knows it.
      EXPECT_TRUE(outcome.converged() || factor < 1e-3 || factor > 1) << factor;
      if (factor == 0) {
        EXPECT_TRUE(outcome.is_broken());
        EXPECT_THROW(outcome.require("test"), SolveError);
      }
    }
  }
}

TEST(Krylov, BettersItsSolutionWithTheLastResidual) {
  Nodes nodes;
  nodes.n_owned = nodes.n_local = 200;
  Vector eigenvalues;  // of B A, for a solution that is 1
  for (unsigned i = 0; i < nodes.n_owned; ++i) {
    eigenvalues.push_back(1 + 0.1 * std::sin(i));
  }
  const auto product = [&](const Vector& v, Vector& result) { multiply(result = v, eigenvalues); };
  const auto residual = [&](const Vector& x, Vector& result) {
    product(x, result);
    combine(result, 1, eigenvalues, -1, result);
  };
  const PreconditionedSystem system{nodes, product, residual, residual};
  for (const double tolerance : {1e-3, 1e-5, 1e-6}) {
    for (const bool is_gmres : {true, false}) {
      Vector x(nodes.n_owned, 0.5);
      const Outcome outcome = is_gmres ? Krylov().gmres(system, x, {tolerance, 20})
                                       : Krylov().bicgstab(system, x, {tolerance, 20});
      add(x, -1, Vector(x.size(), 1.0));
      EXPECT_TRUE(outcome.converged());
      EXPECT_LT(nodes.norm(x), 0.25 * outcome.residual);
    }
  }
}

TEST(IncompleteLu, StaysBoundedAtAnyCflNumber) {
  const FlowFixture<2> ours(free_square({"Mesh/Refinements=5"}));
  const Nodes& nodes = ours.space->velocity_nodes;
  for (const double cfl : {1, 10, 1000}) {
    MomentumOperator<2> momentum(*ours.space);
    momentum.weights = {32 / cfl, 1e-6, 0, 0, true};
    linearize_at(random_values(nodes, 2, 6), momentum);
    LocalMatrix<float> matrix(nodes, 1);
    momentum.assemble_one_component(matrix);
    Vector right_side = matrix.row_sizes();
    nodes.sum_copies(right_side);
    Vector x;
    IncompleteLu(matrix).apply(right_side, x);
    EXPECT_LT(nodes.norm(x), 1e3 * std::sqrt(nodes.n_global)) << cfl;
  }
}

TEST(PressureSolver, FallsBackToAStrongerMethod) {
  const FlowFixture<2> ours(free_square(
      {"Mesh/Refinements=6", "Solver/Max iterations=2", "Solver/Pressure solver=direct"}));
  const Nodes& nodes = ours.space->pressure_nodes;
  const PressureOperator<2> form{*ours.space, 1, 1};
  const Vector known = random_values(nodes, 1, 7);
  Vector right_side;
  form.matrix().multiply(known, right_side);
  nodes.sum_copies(right_side);
  Vector x = ours.space->zero_pressure();
  EXPECT_EQ(PressureSolver<2>("test", form, {}, InverseKind::incomplete_lu, ours.settings.solver)
                .solve(right_side, x),
            4);
  add(x, -1, known);
  EXPECT_LT(nodes.norm(x), 1e-9 * nodes.norm(known));
}

}  // namespace
}  // namespace efflux
