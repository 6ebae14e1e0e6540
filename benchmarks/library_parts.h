#pragma once

#include <efflux/base/ranks.h>
#include <efflux/base/stopwatch.h>
#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/linear/inverse.h>

#include <functional>

namespace efflux::benchmarks {

using Action = std::function<void(const Vector& in, Vector& out)>;

/// A velocity step's A x = b, with zero boundary values.
struct System {
  LocalMatrix<float> one_component;
  Action multiply;
  std::function<void(Vector&)> project;
  Vector right_side;

  Action preconditioner(Inverse& inverse) const {
    return [this, &inverse](const Vector& in, Vector& out) {
      inverse.apply(in, out);
      project(out);
    };
  }
};

/// What one time step takes.
struct Step {
  std::string flow;
  double seconds = 0;
  unsigned iterations = 0;
  double ilu_builds = 0;
  unsigned direct_solves = 0;
};

/// One side of a comparison.
struct Result {
  double seconds = 0;
  Vector answer{};
  std::string counts{};
};

/// The shortest of many calls, less what each adds to `excluded`. Collective.
inline double best_time(const std::function<void()>& work, const double& excluded = 0) {
  double best = HUGE_VAL;
  const Stopwatch all;
  for (unsigned call = 0; call < 6 || ranks::max(all.seconds()) < 0.4; ++call) {
    const double before = excluded;
    const Stopwatch watch;
    work();
    best = std::min(best, ranks::max(watch.seconds() - (excluded - before)));
  }
  return best;
}

/// Throws RunError if the answers differ by more than `tolerance`, relative to their size.
void print_row(const Step& step, const std::string& part, double calls, const Result& ours,
               const Result& theirs, double tolerance = 1e-9);

void compare_krylov(const Step& step, const System& usual, const System& with_grad_div);
void compare_vectors(const Step& step, const Vector& x);
void compare_ilu(const Step& step, const System& system);
void compare_cholesky(const Step& step, const LocalMatrix<double>& matrix, const Vector& load);
void compare_mumps(const Step& step, const LocalMatrix<double>& matrix, const Vector& load);
void compare_points(const Step& step);

/// The table of matrix_free.cc, for our operator.
void print_operator_speeds();

}  // namespace efflux::benchmarks
