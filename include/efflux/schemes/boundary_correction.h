// Public API.
#pragma once

#include <efflux/schemes/scheme.h>

namespace efflux {

/// Section 4 of Lee and Salgado (2016), after Baensch (2014).
template <int dim>
class BoundaryCorrectionScheme : public Scheme<dim> {
 public:
  using Scheme<dim>::Scheme;

  /// X(v) = (nu tau / beta) <grad phi, n div_Gamma v - (grad_Gamma v)^T n>.
  /// The second part vanishes where phi = 0 on the boundary, that is, without traction lifting.
  Tensor<2, dim> boundary_stress(const Tensor<1, dim>& increment_gradient,
                                 const Tensor<1, dim>& normal,
                                 double step_over_beta) const override {
    Tensor<2, dim> stress = -outer_product(normal, increment_gradient);
    for (unsigned d = 0; d < dim; ++d) {
      stress[d][d] += increment_gradient * normal;
    }
    return context.fluid.viscosity * step_over_beta * stress;
  }

 protected:
  using Scheme<dim>::context;
};

}  // namespace efflux
