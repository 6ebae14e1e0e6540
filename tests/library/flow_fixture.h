#pragma once

#include <efflux/base/text.h>
#include <efflux/schemes/stepper.h>
#include <efflux/simulation/setup.h>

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
  explicit FlowFixture(const std::vector<std::string>& overrides)
      : settings(parameters_with(overrides), registry, "test") {}

  Registry registry;
  Settings settings;
  Setup<dim> setup{settings, {}};
  std::unique_ptr<Space<dim>> space = setup.make_space(settings.mesh.refinements);
  std::unique_ptr<Scheme<dim>> scheme = setup.make_scheme(*space);
  Stepper<dim> flow{setup.problem, *space, *scheme, settings.scheme, settings.solver};

  /// Starts from two given velocities a step apart, with no pressure.
  void start_from(const Vector& u_old, const Vector& u, double step) {
    flow.start(1);
    State state = flow.state();
    state.velocity = {u, u_old};
    state.step = step;
    flow.restore(state);
  }
};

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

}  // namespace efflux
