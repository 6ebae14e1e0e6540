#pragma once

#include <efflux/base/vector.h>
#include <efflux/discretization/basis.h>
#include <efflux/discretization/divergence_penalty.h>

#include <map>
#include <string>

namespace efflux {

/// Complete vectors at the times k, k - 1, ...
using Levels = std::vector<Vector>;

/// Makes `newest` level k, and leaves it the oldest level as scratch.
inline void push(Levels& levels, Vector& newest) {
  assert(newest.size() == levels.front().size());
  std::rotate(levels.begin(), levels.end() - 1, levels.end());
  levels.front().swap(newest);
}

/// All that the next step depends on. A checkpoint takes whatever it holds, by name.
struct State {
  struct Field {
    Basis basis;
    unsigned components;
    Levels levels;
  };

  std::size_t step_number = 0;
  double time = 0;
  double step = 0;  ///< the one that led here; 0 at the start
  DivergencePenalty penalty;

  /// References into these two last as long as the state. Names hold no spaces.
  std::map<std::string, Field> fields;
  std::map<std::string, double> numbers;
};

}  // namespace efflux
