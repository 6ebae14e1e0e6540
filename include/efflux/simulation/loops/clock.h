#pragma once

#include <cmath>

namespace efflux {

/// Chooses the steps. It keeps no state, so a resumed run takes the steps of a straight one.
struct Clock {
  double longest_step;
  double end_time;
  double cfl = 0;              ///< above 0, the steps adapt
  double output_interval = 0;  ///< adaptive steps land on its multiples
  bool follows_errors = false;

  bool adapts() const { return cfl > 0 || follows_errors; }

  struct Step {
    double size;
    double end;
  };

  /// `last_step` is 0 at the start. `accurate_step` is the longest that the errors allow.
  Step next(double time, double last_step, double cells_per_time,
            double accurate_step = HUGE_VAL) const;

  /// The longest step that divides the whole run evenly.
  double even_step() const;

  bool has_ended(double time) const { return time >= end_time * (1 - 1e-13); }
};

}  // namespace efflux
