#pragma once

#include <efflux/simulation/setup/setup.h>

namespace efflux {

/// One source of a flow's data, as functions of time at a few points. The points are the same on
/// any number of ranks.
struct DataSource {
  enum class Kind { velocity, pressure, force, scalar };

  std::string name;  ///< for messages
  Kind kind;
  std::vector<std::function<double(double time)>> functions;
  /// For a velocity: the speed of the whole flow that a value of 1 gives.
  double speed_per_value = 0;
};

/// One for each natural boundary, each given velocity, the body force, and each datum of a
/// scalar that changes. Collective.
template <int dim>
std::vector<DataSource> data_sources(const Setup<dim>& setup, const Space<dim>& space);

}  // namespace efflux
