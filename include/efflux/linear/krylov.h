#pragma once

#include <efflux/discretization/nodes/nodes.h>

#include <cmath>
#include <functional>
#include <string>

namespace efflux {

/// A left-preconditioned linear system B A x = B b, given as functions on complete vectors.
///
/// With B close to the inverse of A, the preconditioned residual is close to the error in x,
/// whatever the units and the cell sizes. A broken B would make that residual meaningless, so
/// convergence is confirmed with the true residual.
struct PreconditionedSystem {
  const Nodes& nodes;
  std::function<void(const Vector& x, Vector& result)> product;   ///< B A x
  std::function<void(const Vector& x, Vector& result)> residual;  ///< B (b - A x)
  /// Computes b - A x, divided by the sizes of A's rows, so that it cannot exceed the error in x by
  /// much.
  std::function<void(const Vector& x, Vector& result)> true_residual;
};

/// The stopping criterion of an iterative solve. The preconditioned residual must fall to
/// `tolerance` times the largest of the initial guess's norm, `scale`, and 1 % of the initial
/// residual.
struct Goal {
  double tolerance;
  unsigned max_iterations;
  double scale = 0;
  /// If this is positive, the solve also stops at this fraction of the initial residual, and the
  /// true residual is not checked.
  double reduction = 0;
};

/// The state of an iterative solve, and at its end the result. The residuals are norms of the
/// preconditioned residual, and `target` is the one to reach.
struct Outcome {
  unsigned iterations = 0;
  double initial_residual = 0;
  double residual = 0;
  double target = 0;
  double guess_size = 0;
  bool is_refuted = false;  ///< the true residual contradicts the convergence

  static Outcome at_start(const Goal& goal, double guess_size, double residual);

  /// Whether to iterate again. At least one iteration is made unless the residual is 0, so that an
  /// extrapolated guess cannot drift unchecked.
  bool goes_on(const Goal& goal) const {
    return std::isfinite(residual) && iterations < goal.max_iterations &&
           residual > (iterations == 0 ? 0 : target);
  }
  /// The logarithm of the factor by which the residual fell, or 0 if that is not finite.
  double fall() const {
    const double logarithm = std::log(initial_residual / residual);
    return std::isfinite(logarithm) ? logarithm : 0;
  }
  bool converged() const { return residual <= target && !is_broken(); }
  /// Whether the solve has broken down, so that more iterations with this preconditioner would not
  /// help.
  bool is_broken() const { return is_refuted || !std::isfinite(residual + target); }

  /// Throws a SolveError that names the sub-problem, unless the solve converged.
  void require(const std::string& sub_problem) const;
};

/// The preconditioned residual r estimates the error, so x + omega r is a better solution that
/// costs no product. From the dot products of a recent direction v and w = B A v, this returns the
/// omega that is best for v, or 0 if that would leave much of it.
inline double last_step_length(double v_v, double v_w, double w_w) {
  return v_w * v_w > v_v * w_w / 2 ? v_w / w_w : 0;
}

/// The Krylov solvers GMRES and BiCGStab, with work vectors that are reused between solves.
/// deal.II's solvers are not used, because Debian builds their vector operations without SIMD.
///
/// x holds the initial guess, which must be complete, and receives the solution. Solves are
/// collective. They do not throw if they fail to converge, so the caller must check the Outcome.
class Krylov {
 public:
  /// Solves by restarted GMRES with classical Gram-Schmidt, which takes two reductions an iteration
  /// (three beyond 30 basis vectors, or once the residual has fallen a millionfold).
  Outcome gmres(const PreconditionedSystem& system, Vector& x, const Goal& goal,
                unsigned restart = 30);

  /// Solves by BiCGStab, which suits long solves of nearly symmetric systems, where restarts would
  /// slow GMRES. Each product counts as an iteration.
  Outcome bicgstab(const PreconditionedSystem& system, Vector& x, const Goal& goal);

  /// Runs `method` and checks the true residual. If that is above 3 times the tolerance, it runs
  /// `method` once more to a tighter goal. If the check fails again, the outcome is refuted.
  Outcome confirmed(const PreconditionedSystem& system, Vector& x, Goal goal,
                    const std::function<Outcome(const Goal&)>& method);

 private:
  Outcome gmres_cycles(const PreconditionedSystem& system, Vector& x, const Goal& goal,
                       unsigned restart);
  Outcome begin(const PreconditionedSystem& system, const Vector& x, const Goal& goal);

  /// Orthonormalises vector j against those before it, and returns the j + 1 coefficients. `fall`
  /// is the residual over that at the start of the cycle.
  std::vector<double> orthonormalize(const Nodes& nodes, unsigned j, double fall);

  std::vector<Vector> basis_;
};

}  // namespace efflux
