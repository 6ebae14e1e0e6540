#pragma once

#include <efflux/problem/scalar.h>

#include <vector>

namespace efflux {

/// Which fields a steady problem solves for. It takes the others as given.
struct Unknowns {
  bool has_flow = true;             ///< the velocity, the pressure and the outlets
  std::vector<unsigned> scalars{};  ///< their places among scalars_of, in order

  bool operator==(const Unknowns& other) const {
    return has_flow == other.has_flow && scalars == other.scalars;
  }
};

/// A frozen flow has only the user's scalars.
Unknowns all_unknowns(const std::vector<Scalar>& scalars, bool is_frozen);

/// The same in groups, of which none depends on a later one. The first has the flow, with the
/// scalars that act on it. `acting` are those that its terms read.
std::vector<Unknowns> in_groups(const Unknowns& all, const std::vector<Scalar>& scalars,
                                const std::vector<unsigned>& acting);

}  // namespace efflux
