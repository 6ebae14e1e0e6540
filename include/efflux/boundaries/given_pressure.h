#pragma once

#include <efflux/extension/boundary_model.h>

namespace efflux {

/// g = -Value n.
template <int dim>
struct GivenPressure : BoundaryModel<dim> {
  explicit GivenPressure(const BoundaryContext<dim>& context)
      : BoundaryModel<dim>(context, BoundaryType::pressure) {
    if (const ScalarField<dim> p = context.pressure_value()) {
      this->condition.traction = [p](const Point<dim>& x, double t, const Tensor<1, dim>& normal) {
        return -p(x, t) * normal;
      };
    }
  }
};

}  // namespace efflux
