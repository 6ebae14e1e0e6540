#pragma once

#include <efflux/boundaries/boundary_model.h>

namespace efflux {

/// u = Value.
template <int dim>
struct GivenVelocity : BoundaryModel<dim> {
  explicit GivenVelocity(const BoundaryInput<dim>& input)
      : BoundaryModel<dim>(input, BoundaryType::velocity) {
    this->condition.velocity =
        input.follows_exact() ? input.problem.exact->velocity : input.vector_value();
  }
};

}  // namespace efflux
