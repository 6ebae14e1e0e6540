// A new scheme: boundary correction with half the boundary term.
// Run any parameter file with --set Scheme/Name=damped.
#include <efflux/schemes/boundary_correction.h>
#include <efflux/simulation/driver.h>

using efflux::Tensor;

template <int dim>
class DampedScheme : public efflux::BoundaryCorrectionScheme<dim> {
 public:
  using Base = efflux::BoundaryCorrectionScheme<dim>;
  using Base::Base;

  Tensor<2, dim> boundary_stress(const Tensor<1, dim>& increment_gradient,
                                 const Tensor<1, dim>& normal,
                                 double step_over_beta) const override {
    return 0.5 * Base::boundary_stress(increment_gradient, normal, step_over_beta);
  }
};

int main(int argc, char** argv) {
  efflux::Registry registry;
  registry.add_scheme<DampedScheme>("damped");
  return efflux::run(argc, argv, registry);
}
