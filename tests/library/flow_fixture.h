#pragma once

#include <efflux/base/text.h>
#include <efflux/flow/terms/backflow.h>
#include <efflux/flow/terms/convection.h>
#include <efflux/flow/terms/divergence_penalty.h>
#include <efflux/simulation/simulation.h>

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <random>

namespace efflux {

inline Parameters parameters_with(const std::vector<std::string>& overrides) {
  const auto empty =
      std::filesystem::temp_directory_path() / ("efflux-test-" + std::to_string(getpid()) + ".prm");
  std::ofstream(empty).put('\n');
  Parameters parameters(empty, overrides);
  std::filesystem::remove(empty);
  return parameters;
}

/// The layers, wired together from --set overrides.
template <int dim>
struct FlowFixture {
  explicit FlowFixture(const std::vector<std::string>& overrides, Registry parts = {})
      : registry(std::move(parts)), settings(parameters_with(overrides), registry, "test") {}

  Registry registry;
  Settings settings;
  Setup<dim> setup{settings, {}};
  Discretization<dim> discretization{setup, setup.make_forest(settings.mesh.refinements), 0};
  Space<dim>* space = &discretization.space;
  State state;
  Profile profile;
  FlowSolver<dim> solver{setup, discretization.operators, state, profile};
  Flow<dim>& flow = solver.flow;

  /// Starts from two given velocities a step apart, with no pressure.
  void start_from(const Vector& u_old, const Vector& u, double step) {
    for (auto& entry : flow.state().fields) {
      for (Vector& level : entry.second.levels) {
        set_zero(level, level.size());
      }
    }
    flow.velocities() = {u, u_old};
    flow.state().step = step;
    solver.refresh();
  }
};

inline std::vector<std::string> at_degree(unsigned degree, std::vector<std::string> overrides) {
  overrides.push_back("Scheme/Degree=" + std::to_string(degree));
  return overrides;
}

/// Curved cells, hanging nodes, and a boundary of each kind that changes the operator.
inline std::vector<std::string> hard_pipe(unsigned degree) {
  return at_degree(
      degree,
      {"Mesh/Shape=pipe", "Mesh/Length=2", degree == 2 ? "Mesh/Refinements=1" : "Mesh/Cells=2",
       degree == 2 ? "Mesh/Refine where=x + z - 1.7" : "Mesh/Refine where=x + z - 2.4",
       "Boundary wall/Type=slip", "Boundary inlet/Type=no-slip", "Boundary outlet/Type=outflow"});
}

inline double relative_gap(const Nodes& nodes, Vector a, const Vector& b) {
  add(a, -1, b);
  return nodes.norm(a) / nodes.norm(b);
}

class AnyDegree : public testing::TestWithParam<unsigned> {};

/// The unit square with g = 0 all round, and more.
inline std::vector<std::string> free_square(std::vector<std::string> more) {
  for (const std::string side : {"left", "right", "bottom", "top"}) {
    more.push_back("Boundary " + side + "/Type=traction");
  }
  return more;
}

inline Vector random_values(const Nodes& nodes, unsigned components, unsigned seed) {
  std::mt19937 engine(seed);
  Vector x(std::size_t{nodes.n_local} * components);
  for (double& entry : x) {
    entry = engine() / 2147483648.0 - 1;
  }
  nodes.update_ghosts(x);
  nodes.fill_links(x);
  return x;
}

/// Gives an operator the terms that follow a flow.
template <int dim>
void linearize_at(const Vector& u, MomentumOperator<dim>& momentum,
                  const PenaltySettings& penalty = {}) {
  const KnownFlow known = KnownFlow::at(u, 0);
  const Fluid fluid;
  Convection<dim>(fluid).linearize(known, momentum);
  BackflowTerm<dim>(momentum.space).linearize(known, momentum);
  DivergencePenalty<dim>(momentum.space, fluid, penalty.weight, penalty.fading_reynolds, nullptr)
      .linearize(known, momentum);
}

}  // namespace efflux
