#pragma once

#include <efflux/discretization/kernels/line_inverse.h>
#include <efflux/linear/inverse.h>
#include <efflux/transport/step_operator.h>

namespace efflux {

/// CellwiseInverse for a scalar on Q2 hexahedra. It takes the operator's coefficients at each
/// cell's centre as they are, so it never needs building again.
class CellwiseStepInverse : public Inverse {
 public:
  explicit CellwiseStepInverse(const StepOperator<3>& step);

  void apply(const Vector& right_side, Vector& solution) override;

 private:
  void add_batch(const Batch<3>& batch, Vector& solution) const;

  const StepOperator<3>& step_;
  const LineForms<3> lines_;
  Vector inverse_volumes_;
  Vector shared_;  ///< the right side, times those
  Subscription on_move_;
};

}  // namespace efflux
