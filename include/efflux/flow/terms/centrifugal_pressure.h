#pragma once

#include <efflux/discretization/space.h>

#include <deal.II/base/symmetric_tensor.h>

namespace efflux {

/// What the pressure space misses of the pressure of a fluid that is free to spin.
///
/// That pressure is quadratic. The part that is missed stirs the fluid, at the cost of its angular
/// momentum, and between curved slip walls alone nothing gives that back. There the virial theorem
/// gives the best quadratic, x . H x / 2, from the velocity: H M + M H = 2 T, where M and T are the
/// integrals of x x^T and u u^T. It is exact for a rigid rotation.
template <int dim>
class CentrifugalPressure {
 public:
  /// Collective.
  explicit CentrifugalPressure(const Space<dim>& space);

  /// Whether any region, on any rank, is free to spin.
  bool is_needed() const { return !inertias_.empty(); }

  /// The quadratic less its interpolant, at the velocity nodes; 0 in other regions. Collective.
  Vector missing_part(const Vector& u) const;

 private:
  using Matrix = dealii::SymmetricTensor<2, dim>;

  /// The integral of v v^T over each region.
  std::vector<Matrix> second_moments(const Vector& v) const;

  const Space<dim>& space_;
  std::vector<double> is_held_;   ///< for each region, by a boundary that is no slip wall
  Vector positions_;              ///< from each region's centre
  std::vector<Matrix> inertias_;  ///< M
};

}  // namespace efflux
