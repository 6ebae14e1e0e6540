#pragma once

#include <efflux/discretization/nodes/nodes.h>

#include <cmath>
#include <functional>
#include <string>

namespace efflux {

/// B A x = B b, on complete vectors. With B close to the inverse of A, the residual of this system
/// is close to the error in x, whatever the units and the cells' sizes. A broken B makes it mean
/// nothing, so the true residual has the last word.
struct PreconditionedSystem {
  const Nodes& nodes;
  std::function<void(const Vector& x, Vector& result)> product;   ///< B A x
  std::function<void(const Vector& x, Vector& result)> residual;  ///< B (b - A x)
  /// b - A x over the sizes of A's rows, which cannot exceed the error in x by much.
  std::function<void(const Vector& x, Vector& result)> true_residual;
};

/// Stop at a residual of `tolerance` times the norm of x, or times `scale` if that is larger.
struct Goal {
  double tolerance;
  unsigned max_iterations;
  double scale = 0;
  /// Above 0, it is enough to cut the residual by this factor, and the true one is not asked.
  double reduction = 0;
};

struct Outcome {
  unsigned iterations = 0;
  double initial_residual = 0;
  double residual = 0;
  double target = 0;
  double guess_size = 0;
  bool is_refuted = false;  ///< by the true residual

  static Outcome at_start(const Goal& goal, double guess_size, double residual);

  /// At least one iteration is made, so that an extrapolated guess cannot drift unchecked.
  bool goes_on(const Goal& goal) const {
    return std::isfinite(residual) && iterations < goal.max_iterations &&
           residual > (iterations == 0 ? 0 : target);
  }
  bool converged() const { return residual <= target && !is_broken(); }
  /// More iterations with this preconditioner would not help.
  bool is_broken() const { return is_refuted || !std::isfinite(residual + target); }

  /// Throws a SolveError that names the sub-problem, unless it converged.
  void require(const std::string& sub_problem) const;
};

/// deal.II's Krylov solvers would run its vector operations, which Debian builds without SIMD.
class Krylov {
 public:
  /// Restarted, with two reductions in an iteration.
  Outcome gmres(const PreconditionedSystem& system, Vector& x, const Goal& goal,
                unsigned restart = 30);

  /// For long solves of nearly symmetric systems, which restarts would slow. Each product counts
  /// as an iteration.
  Outcome bicgstab(const PreconditionedSystem& system, Vector& x, const Goal& goal);

  /// Runs `method`, and once more to a tighter goal if the true residual disagrees with it.
  Outcome confirmed(const PreconditionedSystem& system, Vector& x, Goal goal,
                    const std::function<Outcome(const Goal&)>& method);

 private:
  Outcome gmres_cycles(const PreconditionedSystem& system, Vector& x, const Goal& goal,
                       unsigned restart);
  Outcome begin(const PreconditionedSystem& system, const Vector& x, const Goal& goal);

  /// Orthonormalises vector j against those before it, and returns the j + 1 coefficients.
  std::vector<double> orthonormalize(const Nodes& nodes, unsigned j);

  std::vector<Vector> basis_;
};

}  // namespace efflux
