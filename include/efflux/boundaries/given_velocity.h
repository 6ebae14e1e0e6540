#pragma once

#include <efflux/extension/boundary_model.h>

namespace efflux {

/// u = Value.
template <int dim>
struct GivenVelocity : BoundaryModel<dim> {
  explicit GivenVelocity(const BoundaryContext<dim>& context)
      : BoundaryModel<dim>(context, BoundaryType::velocity) {
    this->condition.velocity =
        context.follows_exact() ? context.problem.exact->velocity : context.vector_value();
  }
};

}  // namespace efflux
