#pragma once

#include <efflux/flow/terms/centrifugal_pressure.h>

namespace efflux {

/// The terms of a body force f, which may be empty, and of the centrifugal force of a `wind`.
///
/// A uniform f is balanced by the pressure f . x, which the pressure space does not hold on curved
/// cells. What it misses would stir still water, so that part, s, is added as a known pressure.
/// Gauss points do not integrate such cells exactly, so (f, v) is then taken by parts, as the
/// pressure's term is, and the two cancel at each point. CentrifugalPressure adds to s.
template <int dim>
class BodyForce {
 public:
  /// Collective.
  BodyForce(const Space<dim>& space, const VectorField<dim>& f);

  /// Adds (f, v) + (s, div v) to a local vector. Returns s at the velocity nodes, or nothing where
  /// it is not needed. Collective.
  Vector add_load(double time, Vector& load, const Vector* wind = nullptr) const;

  /// The assembled vector (f - grad s, grad z). Collective.
  Vector pressure_load(double time, const Vector* wind = nullptr) const;

  /// The derivative of s by the wind u, in the direction `change`; empty if it is 0. Collective.
  Vector known_pressure_change(const Vector& u, Vector change) const;

  /// The largest |f| at the centres of the cells.
  double largest(double time) const;

 private:
  using Force = std::optional<Tensor<1, dim>>;

  /// f, if it is uniform and the mesh is curved.
  Force uniform_on_curved_cells(double time) const;
  Vector missing_pressure(const Force& uniform, const Vector* wind) const;

  const Space<dim>& space_;
  const VectorField<dim>& f_;
  Vector positions_;  ///< with which f . x has the mean of a closed region's pressure, 0
  std::optional<CentrifugalPressure<dim>> centrifugal_;
  // (f, v) at the last time. Newton's method asks for it again and again, and f may be costly.
  mutable Vector last_load_;
  mutable double last_time_ = NAN;
  Subscription on_move_;
};

}  // namespace efflux
