#include "flow_fixture.h"

#include <efflux/adaptivity/degree_change.h>
#include <efflux/adaptivity/forecast.h>
#include <efflux/adaptivity/marking.h>
#include <efflux/base/log.h>
#include <efflux/discretization/forest/forest.h>
#include <efflux/output/measures/quantity.h>
#include <efflux/steady/adjoint.h>

namespace efflux {
namespace {

std::vector<std::string> with_keys(std::vector<std::string> keys,
                                   const std::vector<std::string>& more) {
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

/// A channel with a bump, which a body force of this strength disturbs.
struct ForcedChannel {
  ForcedChannel(const std::string& goal, const std::string& viscosity, double strength,
                const std::vector<std::string>& more)
      : fixture(with_keys(
            {"Problem/Steady=true", "Problem/Dynamic viscosity=" + viscosity, "Problem/Density=2",
             "Scheme/Divergence penalty=off", "Scheme/Degree=3",
             "Problem/Body force=" + to_text(strength) + " * sin(x + 2 * y); " + to_text(strength) +
                 " * x * y",
             "Mesh/Corners=0, 0; 2, 1", "Mesh/Cells=8, 4", "Mesh/Refine where=0.5 - x - y",
             "Mesh/Displacement=0; 0.2 * (1 - y) * sin(pi * x / 2)^2",
             "Boundary left/Type=pressure", "Boundary left/Value=1",
             "Boundary right/Type=windkessel", "Boundary right/Distal resistance=0.5",
             "Boundary bottom/Type=no-slip", "Boundary top/Type=slip",
             "Quantity goal/Value=" + goal},
            more)) {
    const log::Quiet quiet;
    for (fixture.solver.start(); !search.is_solved();) {
      fixture.solver.advance(1, 1);
    }
  }

  FlowFixture<2> fixture;
  SteadySearch<2>& search = static_cast<SteadySearch<2>&>(*fixture.solver.integrator);
  Quantity<2> quantity{fixture.settings.quantities.front(), fixture.flow, fixture.solver.transport,
                       fixture.settings.output, fixture.settings.problem.fields<2>()};
};

TEST(Adjoint, ForetellsHowAForceChangesEachKindOfGoal) {
  constexpr double strength = 1e-4;
  for (const auto& [goal, viscosity] : std::vector<std::array<std::string, 2>>{
           {"force_x(bottom) * flow_rate(right)", "0.1"},
           {"torque_z(top) + force_y(left)", "0.1"},
           {"p(0.7, 0.6) - mean_pressure(right)", "0.1"},
           {"uy(1.4, 0.5)", "0.05 + 0.1 / sqrt(1 + shear_rate^2)"},
           {"flux(T, bottom) + mean(T) * force_x(bottom)", "0.1 * exp(-T)"},
           {"flux(T, right) * T(1.2, 0.4) + mean(T, top)", "0.1"}}) {
    const std::vector<std::string> heat =
        goal.find("(T") == std::string::npos
            ? std::vector<std::string>()
            : std::vector<std::string>{"Scalar T/Diffusivity=0.1",
                                       "Scalar T/Values=left: 0; bottom: x * (2 - x)"};
    ForcedChannel flow(goal, viscosity, 0, heat);
    const double change =
        (ForcedChannel(goal, viscosity, strength, heat).quantity.value() - flow.quantity.value()) /
        strength;
    const Sensitivity derivative = flow.quantity.derivative();
    const log::Quiet quiet;
    const Adjoint adjoint = AdjointSolver<2>(flow.search).solve(derivative, 1e-8);

    const Space<2>& space = *flow.fixture.space;
    Vector load = space.zero_velocity();
    const VectorField<2> force = [](const Point<2>& x, double /*time*/) {
      return Tensor<1, 2>({std::sin(x[0] + 2 * x[1]), x[0] * x[1]});
    };
    Forms<2>::add_source(space, force, 0, load);
    space.velocity_nodes.assemble(load);
    EXPECT_NEAR(space.velocity_nodes.dot(adjoint.weights.velocity, load) / change, 1, 1e-3) << goal;
  }
}

TEST_P(AnyDegree, RaisingTheDegreeLosesNothing) {
  const FlowFixture<3> fixture(hard_pipe(GetParam()));
  const LocalMesh<3>& lower = fixture.space->mesh;
  const LocalMesh<3> higher(lower.forest, GetParam() + 1);
  for (const Basis basis : both_bases) {
    const Nodes& nodes = lower.nodes(basis);
    const unsigned n = basis == Basis::velocity ? 3 : 1;
    const Vector x = random_values(nodes, n, 7);
    const Vector raised = DegreeChange<3>(lower, higher)(basis, n, x);
    EXPECT_LT(relative_gap(nodes, DegreeChange<3>(higher, lower)(basis, n, raised), x), 1e-12);
  }
}

TEST(Forecast, CountsTheNeighboursThatMustBeHalvedToo) {
  const FlowFixture<2> fixture(
      free_square({"Mesh/Cells=4", "Mesh/Refine where=0.3 - x - y", "Mesh/Local refinements=3"}));
  const LocalMesh<2>& mesh = fixture.space->mesh;
  Vector errors;
  for (unsigned cell = 0; cell < mesh.n_cells(); ++cell) {
    errors.push_back(std::exp(-50 * fixture.space->geometry.centre(cell).distance({0.2, 0.2})));
  }
  const Marks marks = mark_largest(mesh.keys, errors, 0.7);
  const auto forest = fixture.setup.make_forest(0);
  forest->adapt(marks, nullptr);
  const LocalMesh<2> refined(forest, 2);
  ASSERT_GT(ranks::sum(refined.n_cells()), ranks::sum(mesh.n_cells() + 3 * marks.size()));
  EXPECT_TRUE(stays_within(n_unknowns(refined), mesh, marks));
  EXPECT_FALSE(stays_within(n_unknowns(refined) - 1, mesh, marks));
}

}  // namespace
}  // namespace efflux
