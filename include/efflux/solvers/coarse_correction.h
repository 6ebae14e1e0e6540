#pragma once

#include <efflux/discretization/momentum_operator.h>
#include <efflux/solvers/inverse.h>
#include <efflux/solvers/settings.h>

#include <memory>

namespace efflux {

/// Solves mass plus viscosity in the Q1 space, one component at a time. Followed by a smoother, it
/// keeps the iterations bounded when viscosity dominates.
template <int dim>
class CoarseCorrection : public Inverse {
 public:
  CoarseCorrection(const MomentumOperator<dim>& momentum, const SolverSettings& settings);

  void apply(const Vector& right_side, Vector& solution) override;

 private:
  struct Parent {
    unsigned node;
    float weight;
  };

  const Space<dim>& space_;
  std::vector<unsigned> fixed_;
  std::unique_ptr<Inverse> inverse_;
  std::vector<std::size_t> first_parent_;  ///< of each owned Q2 node
  std::vector<Parent> parents_;
  Vector coarse_;
  Vector component_;
  Vector solved_;
};

}  // namespace efflux
