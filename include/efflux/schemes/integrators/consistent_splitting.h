#pragma once

#include <efflux/schemes/integrators/multistep.h>
#include <efflux/schemes/integrators/splitting_guard.h>

namespace efflux {

/// The pressure from a Poisson problem in the extrapolated velocity, and then the velocity step,
/// after Liu (2009) and Still et al. (2025). doc/method.md has the formulas.
template <int dim>
class ConsistentSplitting : public Multistep<dim> {
 public:
  explicit ConsistentSplitting(const IntegratorContext<dim>& given);

  bool has_splitting_guard() const override { return true; }

 private:
  using Multistep<dim>::context;
  using Multistep<dim>::flow;

  Vector& solve(const std::vector<double>& steps, double time, Vector& pressure) override;

  unsigned viscous_levels(double step) const;
  /// Warns, once, if that is so for several steps.
  bool is_outside_the_map(double step);
  Vector pressure_load(const Bdf& bdf, double time);
  Vector boundary_pressure(double time);
  Vector solve_pressure(const Bdf& bdf, double time);
  double viscosity_at(const Tensor<2, dim>& gradient) const {
    return varying_ ? varying_->at(gradient) : fluid_.viscosity;
  }

  const Fluid& fluid_ = context.operators.problem.fluid;
  const std::vector<const BoundaryFace<dim>*> walls_;  ///< where u . n is given
  const bool has_walls_;                               ///< on any rank
  SplittingGuard<dim> guard_{flow, context.settings, context.profile};
  double& steps_outside_ = flow.state().numbers["consistent/steps_outside"];
  const VaryingViscosity<dim>* varying_ = nullptr;
  Vector viscous_;  ///< the extrapolation in the viscous and the extra terms
  Vector wind_;     ///< and that in the convection
  Vector scratch_;
};

}  // namespace efflux
