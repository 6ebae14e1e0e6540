// Public API.
#pragma once

#include <efflux/schemes/scheme.h>

namespace efflux {

/// Rotational pressure correction with nothing added for the natural boundary.
template <int dim>
class RotationalScheme : public Scheme<dim> {
 public:
  using Scheme<dim>::Scheme;
};

/// Incremental pressure correction in standard form.
template <int dim>
class StandardScheme : public Scheme<dim> {
 public:
  using Scheme<dim>::Scheme;

  double rotational_weight() const override { return 0; }
};

}  // namespace efflux
