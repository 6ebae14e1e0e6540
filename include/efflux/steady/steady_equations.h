#pragma once

#include <efflux/discretization/field_couplings.h>
#include <efflux/flow/boundary/outlets.h>
#include <efflux/flow/momentum_equation.h>
#include <efflux/flow/shared_operators.h>
#include <efflux/steady/flow_vector.h>
#include <efflux/steady/unknowns.h>
#include <efflux/transport/transport.h>

namespace efflux {

/// The equations of a steady flow as R(u, p, d) = 0, with their derivative J:
///
///   R = (N(u) - (p, div v) + <d n, v> - (f, v) - <g, v>,  -(div u, z),  d - Z Q(u)).
///
/// N is the sum of the momentum equation's terms. An outlet with the flow rate Q has the pressure
/// P_0 + d, by its steady law P_0 + Z Q. Each scalar adds its ScalarForm.
///
/// Arguments are complete. Results are assembled, and 0 in the directions that the boundary
/// conditions fix. All calls are collective.
template <int dim>
class SteadyEquations {
 public:
  /// It takes over the equation's operator, and the outlets' step, for as long as it is in use.
  /// The data are those of `time`.
  SteadyEquations(SharedOperators<dim>& shared, Outlets<dim>& outlets,
                  MomentumEquation<dim>& momentum, const Transport<dim>& carried, double time)
      : operators(shared),
        transport(carried),
        outlets_(outlets),
        momentum_(momentum),
        time_(time) {}

  SharedOperators<dim>& operators;
  const Transport<dim>& transport;
  const Space<dim>& space = operators.space;
  const FlowLayout layout{space.velocity_nodes, space.pressure_nodes, dim, operators.outlets.size(),
                          n_scalars()};

  /// R and J have zeros in the rows of the other fields.
  Unknowns unknowns = all_unknowns(scalars_of(operators.problem), false);

  /// The share of the fluid's inertia that N has. It scales the Reynolds number, and 0 gives Stokes
  /// flow.
  double inertia = 1;
  /// A speed below which the flow counts as rest.
  double least_speed = 0;
  /// If set, J is the derivative that DualStress describes, and not the exact one.
  const Simd* dual_stress = nullptr;

  /// Returns R. J is then only the equation's left side, with its coefficients held fixed.
  FlowVector residual(const FlowVector& x);
  /// Returns R, and makes J the derivative there.
  FlowVector linearize(const FlowVector& x);
  /// After that, makes J its transpose, without the coefficients that depend on a mean or a
  /// maximum. The next residual undoes it.
  void transpose();

  /// Gives the unknown fields the boundary's values.
  void impose(FlowVector& x) const;

  /// J times a change, with `scalar_shift` times the scalars' mass.
  FlowVector apply_derivative(const FlowVector& change, double scalar_shift = 0) const;

  /// All blocks of J that have a scalar in the row or the column.
  const FieldCouplings<dim>& scalar_blocks() const { return scalar_blocks_; }
  /// The derivative of the scalars' equations by their rates of change.
  const FieldCouplings<dim>& scalar_mass() const { return scalar_mass_; }
  /// The product with one of those two.
  FlowVector product(const FieldCouplings<dim>& couplings, const FlowVector& x) const;
  /// The least of the unknown scalars' mean diffusivities.
  double least_diffusivity() const { return least_diffusivity_; }
  unsigned n_scalars() const { return transport.scalars.size(); }
  /// The scalars on which the momentum equation depends, in any order.
  std::vector<unsigned> acting_scalars() const { return momentum_.scalars(); }

  /// The velocity's block of J, but for the coefficients that depend on a mean or a maximum.
  MomentumOperator<dim>& velocity_block() const { return momentum_.left_side; }
  /// With the floor of the shear rate that the last R was found with.
  const Fluid& fluid() const {
    const VaryingViscosity<dim>* const varying = momentum_.varying_viscosity();
    return varying != nullptr ? varying->fluid() : operators.problem.fluid;
  }
  double time() const { return time_; }
  bool is_transposed() const { return is_transposed_; }

  /// Z, for each outlet.
  const Vector& impedances() const { return outlets_.law().impedance; }

 private:
  KnownFlow known_flow() const;
  KnownTransport known_transport() const;
  /// From local rows to the result. It adds what is linear in R and J alike: the pressures, the
  /// outlets and the divergence.
  FlowVector complete(const FlowVector& x, FlowVector rows) const;
  void assemble(FlowVector& rows) const;

  Outlets<dim>& outlets_;
  MomentumEquation<dim>& momentum_;
  double time_;
  Vector velocity_;
  Vector wind_;
  std::vector<Vector> scalars_;
  FieldCouplings<dim> scalar_blocks_{space, n_scalars()};
  FieldCouplings<dim> scalar_mass_{space, n_scalars()};
  double least_diffusivity_ = HUGE_VAL;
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
