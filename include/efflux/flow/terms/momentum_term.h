#pragma once

#include <efflux/discretization/field_couplings.h>
#include <efflux/flow/forms/momentum_operator.h>
#include <efflux/flow/local_flow.h>

namespace efflux {

/// The flow about which the momentum equation is made linear. The vectors are complete.
struct KnownFlow {
  const Vector& velocity;          ///< u*, extrapolated to `time`
  const Vector& wind;              ///< u* times `inertia`, for the terms that come from inertia
  const Vector& viscous_velocity;  ///< u*, but of second order at the most
  const Vector& last_velocity;     ///< u^k
  const Vector& mesh_velocity;     ///< empty if the mesh stands still
  double time;
  std::vector<double> extrapolation;  ///< the weights of the levels in u*
  double inertia = 1;                 ///< below 1 only on the way to a steady flow
  const Simd* dual_stress = nullptr;  ///< for the derivative, if Newton's method has a DualStress
  ScalarVectors scalars{};            ///< extrapolated as u* is
  ScalarVectors last_scalars{};       ///< of level k; empty in a steady flow

  /// A steady flow, or an iterate of Newton's method, is its own extrapolation.
  static KnownFlow at(const Vector& u, double time) {
    static const Vector none;
    return {u, u, u, u, none, time, {1}};
  }
};

/// One term N(u) of the momentum equation, written as K(u*) u - b(u*) with the known flow u*.
///
/// A term says only what its coefficients are. MomentumOperator does the integrals, for every
/// scheme and every preconditioner. All calls are collective.
template <int dim>
class MomentumTerm {
 public:
  virtual ~MomentumTerm() = default;

  /// Puts the coefficients of K(u*) into the operator. The other calls refer to the last of these.
  virtual void linearize(const KnownFlow& known, MomentumOperator<dim>& momentum) = 0;

  /// Adds b(u*) to a local vector, unless it is the source in the operator's tensors.
  virtual void add_load(const KnownFlow& /*known*/, MomentumOperator<dim>& /*momentum*/,
                        Vector& /*load*/) const {}

  /// Adds what turns K(u*) into the derivative N'(u*), as far as that is local to each point.
  virtual void differentiate(const KnownFlow& /*known*/, MomentumOperator<dim>& /*momentum*/) {}

  /// Those of scalars_of that it depends on.
  virtual std::vector<unsigned> scalars() const { return {}; }

  /// Adds the derivative of N by those.
  virtual void differentiate_by_scalars(const KnownFlow& /*known*/,
                                        FieldCouplings<dim>& /*couplings*/) const {}

  /// Adds the rest of N'(u*) times `change` to a local vector. It comes from coefficients that
  /// depend on a mean or a maximum of the velocity, and no sparse matrix holds it.
  virtual void add_nonlocal_derivative(const KnownFlow& /*known*/,
                                       const MomentumOperator<dim>& /*momentum*/,
                                       const Vector& /*change*/, Vector& /*result*/) const {}
};

}  // namespace efflux
