#pragma once

#include <efflux/flow/boundary/outlet_faces.h>
#include <efflux/flow/closed_regions.h>
#include <efflux/flow/forms/momentum_operator.h>
#include <efflux/flow/preconditioners/outlet_modes.h>
#include <efflux/flow/shared_operators.h>
#include <efflux/flow/solvers/pressure_solver.h>

namespace efflux {

/// The pressure that removes a divergence d, roughly, as a rotational pressure correction has it:
///
///   (q, z) = d,   (m grad phi, grad z) = d + (m w . grad q, z),   p = -phi - (bulk viscosity) q.
///
/// doc/theory/solvers.md has the boundary terms. All calls are collective.
template <int dim>
class SchurInverse {
 public:
  SchurInverse(const MomentumOperator<dim>& momentum, SharedOperators<dim>& operators);

  /// Before a solve, with a guess of its velocity.
  /// A short step does as well without the terms of convection.
  void update(const Vector& u, bool is_short_step);

  /// From an assembled divergence, which it overwrites, to a complete pressure. `at_outlets`
  /// comes in as what their pressures lack at the present flow rates, and goes out as their change.
  void apply(Vector& divergence, Vector& pressure, const Vector& impedances, Vector& at_outlets);

 private:
  /// Whether the mobility m is to take in the walls, and the drag of added terms.
  struct Resistances {
    bool walls = false;
    double drag = 0;  ///< the largest reaction, or 0 if that is slight beside the mass term

    bool any() const { return walls || drag > 0; }
  };

  void build_poisson(const Resistances& resistances);
  void build_outlet_modes(PressureOperator<dim> form, const std::vector<unsigned>& outlet_of_lump);
  double mobility_of(unsigned cell) const {
    return mobility_[cell / simd_width][cell % simd_width];
  }
  void add_convection(const Vector& q, Vector& integrals) const;

  const MomentumOperator<dim>& momentum_;
  const Space<dim>& space_ = momentum_.space;
  SharedOperators<dim>& operators_;
  const ClosedRegions<dim>& closed_ = operators_.closed;
  const OutletFaces<dim>& outlets_ = operators_.outlets;
  PressureSolver<dim>& mass_solver_ = operators_.mass_solver();
  std::optional<PressureSolver<dim>> own_poisson_;
  PressureSolver<dim>* poisson_ =
      nullptr;  ///< that, or the shared one if their operators are the same
  std::optional<OutletModes<dim>> modes_;
  std::vector<Simd> mobility_;  ///< times the mass weight that it was built for
  double built_mass_ = 0;
  double built_viscosity_ = 0;
  Resistances built_for_;
  Vector viscosities_;  ///< at the nodes
  bool has_wind_ = false;
  Vector inflows_;  ///< -<m w . n, z> where the velocity is given, local
  Vector projected_;
  Vector convected_;
};

}  // namespace efflux
