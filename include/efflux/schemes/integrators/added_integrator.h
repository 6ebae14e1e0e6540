#pragma once

#include <efflux/extension/time_integrator.h>
#include <efflux/schemes/integrators/multistep.h>

namespace efflux {

/// Runs a TimeIntegrator of an outside program as a BDF, and gives it the equations of each step.
template <int dim>
class AddedIntegrator : public Multistep<dim> {
 public:
  AddedIntegrator(const IntegratorContext<dim>& given, std::unique_ptr<TimeIntegrator<dim>> method);

  bool knows_outlets() const override { return false; }

 private:
  Vector& solve(const std::vector<double>& steps, double time, Vector& pressure) override;

  std::unique_ptr<TimeIntegrator<dim>> method_;
  std::vector<Levels*> kept_;
};

}  // namespace efflux
