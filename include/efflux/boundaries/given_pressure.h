#pragma once

#include <efflux/boundaries/boundary_model.h>

namespace efflux {

/// g = -Value n.
template <int dim>
struct GivenPressure : BoundaryModel<dim> {
  explicit GivenPressure(const BoundaryInput<dim>& input)
      : BoundaryModel<dim>(input, BoundaryType::pressure) {
    if (const ScalarField<dim> p = input.pressure_value()) {
      this->condition.traction = [p](const Point<dim>& x, double t, const Tensor<1, dim>& normal) {
        return -p(x, t) * normal;
      };
    }
  }
};

}  // namespace efflux
