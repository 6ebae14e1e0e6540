// Public API.
#pragma once

#include <efflux/schemes/scheme.h>

#include <algorithm>

namespace efflux {

/// Section 3 of Lee and Salgado (2016), with a length l that frees it from the mesh's unit.
template <int dim>
class GradDivScheme : public Scheme<dim> {
 public:
  using Scheme<dim>::Scheme;

  double rotational_weight() const override { return context.fluid.viscosity; }

  /// X(v) = alpha l^2 (div Du, div v)
  double grad_div_weight() const override {
    return context.alpha * context.length * context.length;
  }

  /// P(phi, z) = (grad phi, grad z) + (phi, z) / l^2
  double increment_mass() const override { return 1 / (context.length * context.length); }

  std::optional<typename Scheme<dim>::Advice> advice(double /*step*/) const override {
    if (context.alpha > std::max(1.0, 2 * context.fluid.viscosity)) {
      return {};
    }
    return {
        {"Alpha is outside the stability theorem, which asks for more than max(1, 2 nu); "
         "the paper's own runs use 1."}};
  }

 protected:
  using Scheme<dim>::context;
};

}  // namespace efflux
