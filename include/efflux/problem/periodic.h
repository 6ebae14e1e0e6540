#pragma once

#include <efflux/problem/boundaries.h>

namespace efflux {

/// A boundary that the input calls periodic.
struct PeriodicSide {
  std::string boundary;
  std::string partner;  ///< may be empty
  std::string origin;
};

/// Pairs each periodic boundary with its named partner, or else with the only other one that is a
/// translated copy of it, and matches their faces. Throws InputError if there is no such copy, if
/// there are several, or if the faces do not match one to one.
std::vector<PeriodicPair> pair_up(const CoarseMesh& mesh, const std::vector<PeriodicSide>& sides);

}  // namespace efflux
