#pragma once

#include <efflux/flow/forms/float_momentum.h>
#include <efflux/flow/preconditioners/cellwise_inverse.h>
#include <efflux/linear/inverse.h>
#include <efflux/linear/krylov.h>

namespace efflux {

/// Iterates on the velocity step in single precision, with no matrix. It serves steps so short that
/// the mass term rules, and operators that FloatMomentum can copy. Residuals are the caller's, in
/// double precision, so it limits no accuracy.
class InertialSolver : public Inverse {
 public:
  explicit InertialSolver(const MomentumOperator<3>& momentum);

  /// Before each solve: takes the operator's wind and weights.
  void update();

  /// Takes u towards the goal, as far as floats reach, and brings the outcome up to date.
  /// `residual` is b - A u, assembled, and loses its parts in the fixed directions.
  void correct(Vector& residual, Vector& u, const Goal& goal, Outcome& outcome);

  /// After `correct` has met its goal: takes its change into that residual.
  void update_residual(Vector& residual);

  /// CellwiseInverse alone.
  void apply(const Vector& right_side, Vector& solution) override;

  const FloatMomentum& momentum() const { return momentum_; }
  const CellwiseInverse& inverse() const { return inverse_; }

 private:
  /// B A v
  void multiply(const FloatVector& v, FloatVector& result);

  /// Sets work_[0] to B residual, over a new `speed_`.
  void take(const Vector& residual);

  /// Adds `change_` to u in double precision, where it must meet the constraints more closely.
  void add_change(Vector& u) const;

  const Space<3>& space_;
  FloatMomentum momentum_;
  CellwiseInverse inverse_;
  std::vector<FloatVector> work_;
  FloatVector product_;
  FloatVector change_;
  double speed_ = 0;  ///< the unit of `change_`
};

}  // namespace efflux
