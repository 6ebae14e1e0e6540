#pragma once

#include <efflux/problem/boundaries.h>

namespace efflux {

/// A boundary that the input calls periodic.
struct PeriodicSide {
  std::string boundary;
  std::string partner;  ///< may be empty
  std::string origin;
};

/// Pairs each side with its partner, or with the other side that is a shifted copy of it.
std::vector<PeriodicPair> pair_up(const CoarseMesh& mesh, const std::vector<PeriodicSide>& sides);

}  // namespace efflux
