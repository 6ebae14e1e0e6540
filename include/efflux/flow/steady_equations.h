#pragma once

#include <efflux/flow/momentum_equation.h>

namespace efflux {

/// A velocity and a pressure, or the two parts of a residual.
struct FlowVector {
  Vector velocity;
  Vector pressure;
};

/// The equations of a steady flow as R(u, p) = 0, with their derivative J:
///
///   R = (N(u) - (p, div v) - (f, v) - <g, v>,  -(div u, z)).
///
/// N is the sum of the momentum equation's terms, and the pressure of an outlet is the one that its
/// steady law gives to its flow rate. Arguments are complete. Results are assembled, and 0 in the
/// directions that the boundary conditions fix. All calls are collective.
template <int dim>
class SteadyEquations {
 public:
  /// It takes over the equation's operator, and the outlets' step, for as long as it is in use.
  SteadyEquations(SharedOperators<dim>& operators, Outlets<dim>& outlets,
                  MomentumEquation<dim>& momentum)
      : operators_(operators), outlets_(outlets), momentum_(momentum) {}

  /// Returns R for the data of this time, and makes J the derivative there.
  FlowVector linearize(const FlowVector& x, double time);

  /// J times a change. The velocity's block of J is the momentum equation's left side, which can be
  /// assembled, and a rest that comes from the outlets and from nonlocal coefficients.
  FlowVector apply_derivative(const FlowVector& change) const;

 private:
  /// Adds what is linear in both: the pressures, the outlets' drops, and the divergence.
  FlowVector complete(const FlowVector& x, Vector force) const;

  SharedOperators<dim>& operators_;
  Outlets<dim>& outlets_;
  MomentumEquation<dim>& momentum_;
  Vector velocity_;
  double time_ = 0;
};

}  // namespace efflux
