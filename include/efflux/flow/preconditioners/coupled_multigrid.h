#pragma once

#include <efflux/flow/preconditioners/equal_order_level.h>
#include <efflux/flow/preconditioners/velocity_smoother.h>

namespace efflux {

/// One multigrid cycle for the velocity, the pressure and the outlets' pressures together: a step
/// of the VelocitySmoother, a correction of both fields from the EqualOrderLevel, and another step
/// of the smoother. It serves Newton's system and long coupled steps. All calls are collective.
template <int dim>
class CoupledMultigrid {
 public:
  struct Change {
    Vector velocity;
    Vector pressure;
    Vector outlets;
  };

  /// It changes the operator only during `build`.
  CoupledMultigrid(MomentumOperator<dim>& momentum, SharedOperators<dim>& operators)
      : momentum_(momentum), operators_(operators) {}

  /// As EqualOrderLevel::build.
  void build(const Vector& wind, double speed, double mass);

  /// Makes the next one sturdier, after a solve has failed. False if it cannot.
  bool strengthen();

  /// Returns the complete change that the assembled right sides of these equations ask for:
  ///
  ///   K u - (p, div v) + <P n, v> = force,  -(div u, z) = source,  P - impedances Q(u) = gaps.
  ///
  /// The force must have no part in the fixed directions.
  Change apply(const Vector& force, const Vector& source, const Vector& gaps,
               const Vector& impedances);

 private:
  /// It leaves the outlets' pressures at 0.
  Change cycle(const Vector& force, const Vector& source);
  /// Sets `rest_` to the force that x leaves.
  void find_rest(const Vector& force, const Change& x);
  void find_outlet_flows();

  MomentumOperator<dim>& momentum_;
  SharedOperators<dim>& operators_;
  const Space<dim>& space_ = momentum_.space;
  double upwinding_ = 0.05;
  VelocitySmoother<dim> smoother_{momentum_};
  EqualOrderLevel<dim> coarse_{momentum_, operators_};
  std::vector<Change> outlet_flows_;  ///< for a pressure of 1 at each
  std::vector<Vector> outlet_rates_;  ///< of those
  Vector rest_;
  Vector step_;
};

}  // namespace efflux
