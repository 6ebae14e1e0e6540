#pragma once

#include <efflux/discretization/kernels/cell_field.h>

namespace efflux {

/// A further term of the momentum equation, linear in the new velocity.
template <int dim>
class ExtraTerm {
 public:
  virtual ~ExtraTerm() = default;

  /// Before the velocity step to `time`, with the extrapolated velocity. Collective.
  virtual void prepare(const Vector& /*guess*/, double /*time*/) {}

  /// Its part of the left side: turns u at the Gauss points into integrals against the shape
  /// functions. Products, matrices and the forces on walls all come from this.
  virtual void integrate(const Batch<dim>& batch, CellField<dim, dim>& u) const = 0;

  /// Adds its part of the right side to a local vector.
  virtual void add_load(Vector& /*load*/) const {}
};

template <int dim>
using ExtraTerms = std::vector<std::unique_ptr<ExtraTerm<dim>>>;

}  // namespace efflux
