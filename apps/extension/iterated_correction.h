// An integrator with no splitting error to speak of. It repeats the rotational pressure correction
// within each step, until the velocity and the pressure agree.
#pragma once

#include <efflux/base/error.h>
#include <efflux/extension/time_integrator.h>

template <int dim>
class IteratedCorrection : public efflux::TimeIntegrator<dim> {
 public:
  explicit IteratedCorrection(const efflux::PartContext<dim>& context)
      : viscosity_(context.problem.fluid.viscosity) {}

  /// The last step's change of pressure, which is the first guess of this one's.
  unsigned n_kept_fields() const override { return 1; }

  efflux::Field step(efflux::StepEquations& equations) override {
    efflux::Field p = equations.last_pressure() + equations.kept_field(0);
    for (unsigned pass = 0; pass < 500; ++pass) {
      const efflux::Field u = equations.solve_momentum(p);
      const efflux::Field change =
          equations.leading() * equations.solve_poisson(u) - viscosity_ * equations.divergence(u);
      p += change;
      if (change.norm() <= 1e-7 * (p.norm() + u.norm() * u.norm())) {
        equations.kept_field(0) = p - equations.last_pressure();
        return p;
      }
    }
    throw efflux::SolveError("the pressure corrections did not converge");
  }

 private:
  double viscosity_;
};
