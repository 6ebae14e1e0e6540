#pragma once

#include <efflux/base/simd.h>
#include <efflux/discretization/elements/basis.h>

#include <memory>
#include <vector>

namespace dealii {
template <int dim>
class Quadrature;
}

namespace efflux {

/// The linear maps on the reference cell from which every matrix-free cell integral is built. Each
/// acts on one scalar field, with a different cell in each SIMD lane. None applies quadrature
/// weights or the cell's geometry. An array that is changed in place needs room for its input and
/// its output.
template <int dim, typename Real = Simd>
class CellOperations {
 public:
  /// The most nodes or Gauss points that a cell may have.
  static constexpr unsigned capacity = power(highest_kernel_degree + 1, dim);
  using UnitGradients = Real[dim][capacity];

  virtual ~CellOperations() = default;

  /// Evaluates a field at the Gauss points from its nodal values, in place:
  /// u_q = sum_i phi_i(x_q) u_i.
  virtual void interpolate(Basis basis, Real* values) const = 0;
  /// Applies the transpose of `interpolate`, in place: r_i = sum_q phi_i(x_q) v_q.
  virtual void test_values(Basis basis, Real* values) const = 0;

  /// Computes the derivatives along the reference coordinates at the Gauss points, from the values
  /// at those points.
  virtual void differentiate(const Real* values, UnitGradients& unit_gradients) const = 0;
  /// Applies the transpose of `differentiate`, and adds the result to `values`.
  virtual void test_gradients(const UnitGradients& unit_gradients, Real* values) const = 0;

  /// Evaluates a pressure field at the velocity's nodes, in place.
  virtual void raise_degree(Real* values) const = 0;
  /// Applies the transpose of `raise_degree`, in place. It turns integrals against the velocity's
  /// shape functions into integrals against the pressure's.
  virtual void lower_degree(Real* integrals) const = 0;

  /// Multiplies by M_1 M^-1, where M is the element's mass matrix and M_1 is that of the
  /// first-order sub-cells between its nodes. This adapts a low-order preconditioner to the
  /// element. On a simplex it does nothing to the velocity.
  virtual void apply_mass_ratio(Basis basis, Real* integrals) const = 0;
};

/// Returns the operations of a quadrilateral or a hexahedron, which use sum factorisation. The
/// velocity's `degree` must be from 2 to highest_kernel_degree.
template <int dim, typename Real = Simd>
std::unique_ptr<CellOperations<dim, Real>> tensor_product_operations(unsigned degree);

/// Returns the operations of P2/P1 on a triangle or a tetrahedron.
template <int dim>
std::unique_ptr<CellOperations<dim>> simplex_operations();
/// Returns the quadrature weights that belong to simplex_operations. They sum to 1.
template <int dim>
std::vector<double> simplex_weights();

/// Returns the operations of P3/P2 at the points of a rule that is exact to the order 6 or more.
template <int dim>
std::unique_ptr<CellOperations<dim>> cubic_simplex_operations(const dealii::Quadrature<dim>& rule);

}  // namespace efflux
