#pragma once

#include <efflux/linear/krylov.h>
#include <efflux/steady/flow_scales.h>
#include <efflux/steady/steady_equations.h>

namespace efflux {

/// An approximate inverse of the steady equations' derivative J, which preconditions Newton's
/// linear systems. A new solver for those systems is a new one of these. All calls are collective.
class JacobianInverse {
 public:
  virtual ~JacobianInverse() = default;

  /// Builds it for the J that the equations have now, which is that at x. Returns false if the
  /// memory runs out.
  virtual bool build(const FlowVector& x, const FlowScales& scales) = 0;

  /// Makes the next one sturdier, after a solve has failed. False if it cannot.
  virtual bool strengthen() { return false; }

  /// Turns it into an inverse of the transposed J. False if a new one must be built for that.
  virtual bool transpose() { return false; }

  /// From an assembled residual to a complete change.
  virtual FlowVector apply(FlowVector residual) = 0;

  /// The iterations after which a solve with a fresh one has failed.
  virtual unsigned patience() const = 0;
  /// The iterations that building it costs.
  virtual unsigned build_cost() const = 0;

  virtual bool is_direct() const = 0;
  virtual std::string name() const = 0;
};

/// The LU factors of J, or null if they do not fit in the memory.
template <int dim>
std::unique_ptr<JacobianInverse> make_direct_inverse(const SteadyEquations<dim>& equations);

/// For the flow alone: one multigrid cycle, whose time and memory grow only as the unknowns do.
template <int dim>
std::unique_ptr<JacobianInverse> make_multigrid_inverse(const SteadyEquations<dim>& equations);

/// That for the flow, and an ILU for each scalar, as far as the equations have those unknowns.
template <int dim>
std::unique_ptr<JacobianInverse> make_iterative_inverse(const SteadyEquations<dim>& equations);

}  // namespace efflux
