#pragma once

#include <efflux/base/stopwatch.h>

#include <cstddef>

namespace efflux {

/// The progress line: five times a second on a terminal, and elsewhere at each tenth of the run or
/// each minute.
class Progress {
 public:
  Progress(double start_time, double end_time) : start_(start_time), end_(end_time) {}

  void report(std::size_t step, double time, double cfl, unsigned iterations);

 private:
  double start_;
  double end_;
  Stopwatch watch_;
  double shown_at_ = 0;
  int tenths_shown_ = 0;
};

}  // namespace efflux
