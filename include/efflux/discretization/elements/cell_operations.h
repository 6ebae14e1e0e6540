#pragma once

#include <efflux/base/simd.h>
#include <efflux/discretization/elements/basis.h>

#include <memory>
#include <vector>

namespace efflux {

/// The linear maps within a cell, on a scalar in each SIMD lane. A kind of cell supplies these,
/// and every integral over cells is built from them.
template <int dim>
class CellOperations {
 public:
  /// The most nodes or Gauss points that a cell may have.
  static constexpr unsigned capacity = power(highest_degree + 1, dim);
  using UnitGradients = Simd[dim][capacity];

  virtual ~CellOperations() = default;

  /// From the nodes to the Gauss points, in place, and its transpose.
  virtual void interpolate(Basis basis, Simd* values) const = 0;
  virtual void test_values(Basis basis, Simd* values) const = 0;

  /// From values at the Gauss points to unit derivatives there, and its transpose, which adds.
  virtual void differentiate(const Simd* values, UnitGradients& unit_gradients) const = 0;
  virtual void test_gradients(const UnitGradients& unit_gradients, Simd* values) const = 0;

  /// From the pressure's nodes to the velocity's, in place, and its transpose.
  virtual void raise_degree(Simd* values) const = 0;
  virtual void lower_degree(Simd* integrals) const = 0;

  /// Multiplies by the mass matrix of the element's sub-cells, over the element's own.
  virtual void apply_mass_ratio(Basis basis, Simd* integrals) const = 0;
};

/// Those of a quadrilateral or a hexahedron, by sum factorisation.
template <int dim>
std::unique_ptr<CellOperations<dim>> tensor_product_operations(unsigned degree);

/// Those of P2/P1 on a triangle or a tetrahedron, and the weights of its Gauss points.
template <int dim>
std::unique_ptr<CellOperations<dim>> simplex_operations();
template <int dim>
std::vector<double> simplex_weights();

}  // namespace efflux
