#pragma once

#include <efflux/discretization/geometry/cell_batches.h>
#include <efflux/discretization/kernels/cell_field.h>

#include <bitset>

namespace efflux {

/// One scalar field on the velocity's nodes, with its derivatives at the Gauss points of a batch.
/// It is CellField for forms that are not known at compile time, and has two more parts.
template <int dim>
class Jet {
 public:
  static constexpr unsigned value = 0;
  static constexpr unsigned gradient(unsigned d) { return 1 + d; }
  static constexpr unsigned laplacian = dim + 1;
  /// The field less its interpolant at the pressure's nodes of the cell.
  static constexpr unsigned fine_scales = dim + 2;
  static constexpr unsigned n_parts = dim + 3;

  using Parts = std::bitset<n_parts>;
  static constexpr Parts only_value{1};
  static constexpr Parts with_gradient{(2U << dim) - 1};

  Simd nodal[CellOperations<dim>::capacity];
  Simd part[n_parts][CellOperations<dim>::capacity];

  /// Sets `nodal` from one component of a complete vector.
  void read(const Batch<dim>& batch, const Vector& x, unsigned component = 0,
            unsigned components = 1);
  /// The same for all of a velocity, into `dim` jets in a row.
  static void read_velocity(const Batch<dim>& batch, const Vector& u, Jet* jets);

  /// Sets those parts from `nodal`.
  void evaluate(const Batch<dim>& batch, Parts wanted);

  /// Sets all parts to 0.
  void clear(const Batch<dim>& batch);
  /// The transpose of `evaluate`: sets `nodal` to the sums of those parts against the same parts
  /// of the shape functions. They must include the quadrature weights, and are overwritten.
  void integrate(const Batch<dim>& batch, Parts given);
  /// Adds `nodal` to one component of a local vector.
  void add_to(const Batch<dim>& batch, Vector& y, unsigned component = 0,
              unsigned components = 1) const;

 private:
  template <typename Cell>
  void evaluate_on(const Batch<dim>& batch, Parts wanted);
};

}  // namespace efflux
