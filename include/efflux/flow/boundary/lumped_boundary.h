#pragma once

#include <efflux/extension/lumped_model.h>

#include <memory>
#include <string>

namespace efflux {

/// A boundary whose uniform pressure a LumpedModel sets. Its patches share one of these.
struct LumpedBoundary {
  std::string name;
  std::unique_ptr<const LumpedModel> model;
  double pressure = 0;  ///< the P in its traction g = -P n, which Outlets sets
};

}  // namespace efflux
