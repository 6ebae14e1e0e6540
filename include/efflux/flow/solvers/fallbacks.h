#pragma once

#include <efflux/base/stopwatch.h>
#include <efflux/flow/preconditioners/velocity_preconditioner.h>

namespace efflux {

/// Calls attempt(iterations), and gives it a fresher or a stronger preconditioner whenever it is
/// broken or has run out of patience, after before_retry(outcome). Returns the last outcome, with
/// the iterations of all.
template <int dim, typename Attempt, typename BeforeRetry>
Outcome solve_with_fallbacks(VelocityPreconditioner<dim>& preconditioner, unsigned max_iterations,
                             double& setup_seconds, const Attempt& attempt,
                             const BeforeRetry& before_retry) {
  unsigned spent = 0;
  for (bool is_strongest = false;;) {
    const unsigned left = max_iterations - spent;
    const unsigned patience = preconditioner.patience();
    const bool may_give_up = !is_strongest && left > 2 * patience;
    Outcome outcome = attempt(may_give_up ? patience : left);
    spent += std::min(outcome.iterations, left);
    if (outcome.converged() || is_strongest || !(may_give_up || outcome.is_broken())) {
      preconditioner.observe(outcome);
      outcome.iterations = spent;
      return outcome;
    }
    before_retry(outcome);
    const Timed timed(setup_seconds);
    is_strongest = !preconditioner.strengthen();
  }
}

}  // namespace efflux
