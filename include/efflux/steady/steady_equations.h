#pragma once

#include <efflux/flow/boundary/outlets.h>
#include <efflux/flow/momentum_equation.h>
#include <efflux/flow/shared_operators.h>
#include <efflux/steady/flow_vector.h>

namespace efflux {

/// The equations of a steady flow as R(u, p, d) = 0, with their derivative J:
///
///   R = (N(u) - (p, div v) + <d n, v> - (f, v) - <g, v>,  -(div u, z),  d - Z Q(u)).
///
/// N is the sum of the momentum equation's terms. An outlet with the flow rate Q has the pressure
/// P_0 + d, by its steady law P_0 + Z Q. Arguments are complete. Results are assembled, and 0 in
/// the directions that the boundary conditions fix. All calls are collective.
template <int dim>
class SteadyEquations {
 public:
  /// It takes over the equation's operator, and the outlets' step, for as long as it is in use.
  /// The data are those of `time`.
  SteadyEquations(SharedOperators<dim>& shared, Outlets<dim>& outlets,
                  MomentumEquation<dim>& momentum, double time)
      : operators(shared), outlets_(outlets), momentum_(momentum), time_(time) {}

  SharedOperators<dim>& operators;
  const Space<dim>& space = operators.space;
  const FlowLayout layout{space.velocity_nodes, space.pressure_nodes, dim,
                          operators.outlets.size()};

  /// The share of the fluid's inertia that N has. It scales the Reynolds number, and 0 gives Stokes
  /// flow.
  double inertia = 1;
  /// If set, J is the derivative that DualStress describes, and not the exact one.
  const Simd* dual_stress = nullptr;

  /// Returns R. J is then only the equation's left side, with its coefficients held fixed.
  FlowVector residual(const FlowVector& x);
  /// Returns R, and makes J the derivative there.
  FlowVector linearize(const FlowVector& x);
  /// After that, makes J its transpose, without the coefficients that depend on a mean or a
  /// maximum. The next residual undoes it.
  void transpose();

  /// Gives a velocity the boundary's values.
  void impose(Vector& velocity) const { space.constraints.impose(velocity, time_); }

  /// J times a change.
  FlowVector apply_derivative(const FlowVector& change) const;

  /// The velocity's block of J, but for the coefficients that depend on a mean or a maximum.
  MomentumOperator<dim>& velocity_block() const { return momentum_.left_side; }
  /// With the floor of the shear rate that the last R was found with.
  const Fluid& fluid() const {
    const VaryingViscosity<dim>* const varying = momentum_.varying_viscosity();
    return varying != nullptr ? varying->fluid() : operators.problem.fluid;
  }
  /// Z, for each outlet.
  const Vector& impedances() const { return outlets_.law().impedance; }

 private:
  KnownFlow known_flow() const;
  /// Adds what is linear in both: the pressures, the outlets and the divergence.
  FlowVector complete(const FlowVector& x, Vector force) const;

  Outlets<dim>& outlets_;
  MomentumEquation<dim>& momentum_;
  double time_;
  Vector velocity_;
  Vector wind_;
  bool is_transposed_ = false;
};

/// While this lives, the operator has the term shift (u, v) as well.
template <int dim>
class MassShift {
 public:
  MassShift(MomentumOperator<dim>& momentum, double shift) : mass_(momentum.weights.mass) {
    mass_ = shift;
  }
  MassShift(const MassShift&) = delete;
  MassShift& operator=(const MassShift&) = delete;
  ~MassShift() { mass_ = before_; }

 private:
  double& mass_;
  double before_ = mass_;
};

}  // namespace efflux
