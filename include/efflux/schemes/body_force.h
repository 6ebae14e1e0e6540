#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// The terms of a body force f, which may be empty.
///
/// A uniform f is balanced by the pressure f . x, which the pressure space does not hold on curved
/// cells. What it misses would stir still water, so that part, s, is added as a known pressure.
template <int dim>
class BodyForce {
 public:
  BodyForce(const Space<dim>& space, const VectorField<dim>& f) : space_(space), f_(f) {}

  /// Adds (f, v) + (s, div v) to a local vector. Collective.
  void add_load(double time, Vector& load) const;

  /// The assembled vector (f - grad s, grad z). Collective.
  Vector pressure_load(double time) const;

  /// Of |f| at the centres of the cells.
  double largest(double time) const;

 private:
  /// s at the velocity nodes, or nothing where it is not needed.
  Vector missing_pressure(double time) const;

  const Space<dim>& space_;
  const VectorField<dim>& f_;
};

}  // namespace efflux
