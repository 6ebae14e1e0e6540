#pragma once

#include <efflux/discretization/momentum_operator.h>
#include <efflux/solvers/inverse.h>
#include <efflux/solvers/settings.h>

#include <memory>

namespace efflux {

/// Solves mass plus viscosity for a Q1 velocity. Followed by a smoother, it
/// keeps the iterations bounded when viscosity dominates.
template <int dim>
class CoarseCorrection : public Inverse {
 public:
  CoarseCorrection(const MomentumOperator<dim>& momentum, const SolverSettings& settings);

  void apply(const Vector& right_side, Vector& solution) override;

  /// Whether it still serves with this weight of the mass term, which matters little here.
  bool serves(double mass) const { return mass < 2 * mass_ && mass > mass_ / 2; }

 private:
  void project(Vector& x) const;

  const Space<dim>& space_;
  std::vector<std::pair<unsigned, Tensor<2, dim>>> projectors_;
  double mass_;
  std::unique_ptr<Inverse> inverse_;
  std::vector<unsigned> first_parent_;  ///< of each owned Q2 node, which is the mean of its parents
  std::vector<unsigned> parents_;
  Vector restricted_;
  Vector solved_;
};

}  // namespace efflux
