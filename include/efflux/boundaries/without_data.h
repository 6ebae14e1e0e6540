#pragma once

#include <efflux/extension/boundary_model.h>

namespace efflux {

/// A condition that is all in its type.
template <int dim, BoundaryType type>
struct WithoutData : BoundaryModel<dim> {
  explicit WithoutData(const BoundaryContext<dim>& context) : BoundaryModel<dim>(context, type) {
    context.refuse_value();
  }
};

template <int dim>
using Outflow = WithoutData<dim, BoundaryType::outflow>;
template <int dim>
using Periodic = WithoutData<dim, BoundaryType::periodic>;

}  // namespace efflux
