#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// The low-order refined form of an operator of high degree, from which preconditioners are built:
///   mass (u, v) + diffusion (grad u, grad v) + ((w . grad) u, v)
///   + delay ((w . grad) u, (w . grad) v),
/// for a scalar, on the first-order cells between the nodes. Its matrix is as sparse as Q1's.
/// Convection is made skew between nodes that ranks share.
template <int dim>
class LowOrderForm {
 public:
  struct Weights {
    Simd mass;
    Simd diffusion;
    Simd delay;
  };

  /// `spread` gives the mean of Gauss's rule and the vertices', and a Laplacian closer to the true
  /// one.
  enum class Rule { gauss, spread };

  /// `wind` is a complete vector on the same nodes, or null.
  LowOrderForm(const Space<dim>& space, Basis basis, const Vector* wind, Rule rule = Rule::gauss);

  /// The parts of the matrix must be the element's sub-cells.
  template <typename Number>
  void add(const Batch<dim>& batch, const Weights& weights, LocalMatrix<Number>& matrix) const;

 private:
  static constexpr unsigned size = 1U << dim;
  using Matrix = std::array<std::array<Simd, size>, size>;
  using AtVertices = std::array<std::array<Simd, dim>, size>;

  void integrate(const Weights& weights, const AtVertices& x, const AtVertices& wind,
                 Matrix& symmetric, Matrix& convection) const;

  Basis basis_;
  bool is_axisymmetric_;
  const Vector& positions_;
  const Vector* wind_;
  std::vector<bool> is_shared_;
  std::vector<Shapes<dim>> at_points_;
};

/// Carries integrals against the element's shape functions over to the sub-cells': it multiplies by
/// the low-order mass matrix and, nearly, by the inverse of the true one. An inverse of the
/// low-order form then serves however much the mass term weighs.
template <int dim>
class MassRatio {
 public:
  MassRatio(const Space<dim>& space, Basis basis);

  /// From an assembled vector to another. On the pressure's nodes it may be a scalar.
  void apply(const Vector& integrals, Vector& result);

 private:
  template <int components, Basis basis>
  void add_cells(Vector& result) const;

  const Space<dim>& space_;
  Basis basis_;
  const Nodes& nodes_;
  Vector inverse_node_volumes_;
  Vector densities_;
};

}  // namespace efflux
