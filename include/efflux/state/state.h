#pragma once

#include <efflux/base/vector.h>
#include <efflux/discretization/elements/basis.h>
#include <efflux/flow/terms/divergence_penalty.h>

#include <map>
#include <string>

namespace efflux {

/// Of the backward differences.
inline constexpr unsigned highest_order = 4;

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
  /// Between the velocity's levels, the newest first; 0 where a level is missing.
  std::array<double, highest_order> spacings{};
  DivergencePenalty penalty;
  double splitting_tolerance = 0;
  std::size_t coupled_steps = 0;  ///< that exceeded it

  /// References into these two last as long as the state. Names hold no spaces.
  std::map<std::string, Field> fields;
  std::map<std::string, double> numbers;

  /// The step `next`, and then as many spacings as there are, up to `count` in all.
  std::vector<double> steps_with(double next, unsigned count) const {
    std::vector<double> steps{next};
    for (unsigned j = 0; j + 1 < count && spacings[j] > 0; ++j) {
      steps.push_back(spacings[j]);
    }
    return steps;
  }

  /// Goes back to a copy of itself, keeping those references.
  void restore(State copy) {
    for (auto& [name, field] : fields) {
      field.levels = std::move(copy.fields.at(name).levels);
    }
    for (auto& [name, value] : numbers) {
      value = copy.numbers.at(name);
    }
    copy.fields.swap(fields);
    copy.numbers.swap(numbers);
    std::swap(*this, copy);
  }
};

}  // namespace efflux
