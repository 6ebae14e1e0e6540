#pragma once

#include <efflux/base/vector.h>
#include <efflux/discretization/divergence_penalty.h>

#include <array>

namespace efflux {

/// All that the next step depends on. Vectors are complete, and pairs hold levels k and k - 1.
struct State {
  std::size_t step_number = 0;
  double time = 0;
  double step = 0;  ///< the one that led here; 0 at the start
  bool lifts_tractions = false;
  DivergencePenalty penalty;

  std::array<Vector, 2> velocity;
  Vector pressure;
  std::array<Vector, 2> increment;             ///< phi
  std::array<double, 2> step_over_beta{};      ///< of the steps that made them
  std::array<Vector, 2> projected_divergence;  ///< -dq
  Vector gauge;                                ///< q, the sum of dq
  Vector balanced_pressure;                    ///< p itself, unless there is a grad-div term
};

}  // namespace efflux
