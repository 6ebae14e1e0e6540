#pragma once

#include <efflux/discretization/elements/any_cell.h>
#include <efflux/discretization/geometry/cell_batches.h>
#include <efflux/discretization/kernels/gather_scatter.h>

namespace efflux {

/// Evaluates and integrates a finite element field on one SIMD batch of cells, as deal.II's
/// FEEvaluation does.
///
/// To evaluate, construct it from a vector. `value` then holds the field at the Gauss points, and
/// `gradient` and `divergence` are available after `differentiate`.
///
/// To integrate (a, v) + (F, grad v), set `value` to a and pass F to `set_flux`, both multiplied by
/// the quadrature weight and the Jacobian determinant. Then call `test` and `add_to`.
template <int dim, int components, Basis basis = Basis::velocity, typename Cell = AnyCell<dim>>
class CellField {
 public:
  using Gradient = std::array<Simd, dim>;
  using PointMap = typename CellBatches<dim>::PointMap;

  Simd value[components][Cell::capacity];
  Simd unit_gradient[components][dim][Cell::capacity];  ///< along the unit coordinates

  /// Leaves the values uninitialised.
  explicit CellField(const Batch<dim>& batch) : cell_(batch.reference()) {}

  /// Evaluates x, which must be a complete vector, at the Gauss points.
  [[gnu::always_inline]] CellField(const Batch<dim>& batch, const Vector& x) : CellField(batch) {
    read(batch, x);
    interpolate();
  }

  unsigned n_points() const { return cell_.n_points(); }
  unsigned n_nodes() const { return cell_.n_nodes(basis); }

  /// Sets `value` to the values at the nodes.
  [[gnu::always_inline]] void read(const Batch<dim>& batch, const Vector& x) {
    const double* const source = x.data();
    const auto* const nodes = batch.nodes(basis);
    for (unsigned i = 0, n = n_nodes(); i < n; ++i) {
      assert(std::size_t{nodes[i][0]} * components < x.size());
      const auto at_node = gather<components>(source, nodes[i]);
      for (unsigned c = 0; c < components; ++c) {
        value[c][i] = at_node[c];
      }
    }
  }

  /// Replaces the nodal values in `value` by the values at the Gauss points.
  [[gnu::always_inline]] void interpolate() {
    for (unsigned c = 0; c < components; ++c) {
      cell_.template interpolate<basis>(value[c]);
    }
  }

  /// Sets `unit_gradient` from `value`.
  [[gnu::always_inline]] void differentiate() {
    for (unsigned c = 0; c < components; ++c) {
      cell_.differentiate(value[c], unit_gradient[c]);
    }
  }

  /// Returns the gradient in space of component c at Gauss point q. Call `differentiate` first.
  [[gnu::always_inline]] Gradient gradient(const PointMap& map, unsigned c, unsigned q) const {
    Gradient result;
    for (unsigned d = 0; d < dim; ++d) {
      result[d] = unit_gradient[c][0][q] * map.inverse[0][d];
      for (unsigned e = 1; e < dim; ++e) {
        result[d] += unit_gradient[c][e][q] * map.inverse[e][d];
      }
    }
    return result;
  }

  /// u_r / r, which an axisymmetric flow adds to the divergence, and otherwise 0.
  [[gnu::always_inline]] Simd hoop_strain(const Batch<dim>& batch, unsigned q) const {
    return batch.is_axisymmetric() ? value[1][q] * batch.inverse_radius(q) : Simd{};
  }

  /// It needs both `value` and `unit_gradient` at that point.
  [[gnu::always_inline]] Simd divergence(const Batch<dim>& batch, unsigned q) const {
    Simd result = gradient(batch.map(q), 0, q)[0];
    for (unsigned c = 1; c < dim; ++c) {
      result += gradient(batch.map(q), c, q)[c];
    }
    return batch.is_axisymmetric() ? result + hoop_strain(batch, q) : result;
  }

  /// Returns the vector at Gauss point q in reference coordinates, J^-1 u. Its component e counts
  /// cell widths along axis e.
  [[gnu::always_inline]] Gradient in_cell_widths(const PointMap& map, unsigned q) const {
    Gradient vector;
    for (unsigned d = 0; d < dim; ++d) {
      vector[d] = value[d][q];
    }
    return to_unit_cell(map, vector);
  }

  [[gnu::always_inline]] Simd norm_square(unsigned q) const {
    Simd result{};
    for (unsigned c = 0; c < components; ++c) {
      result += value[c][q] * value[c][q];
    }
    return result;
  }

  Point<dim> point(unsigned q, unsigned lane) const {
    Point<dim> result;
    for (unsigned c = 0; c < components; ++c) {
      result[c] = value[c][q][lane];
    }
    return result;
  }

  /// Sets the vector that multiplies the gradient of the test function's component c at Gauss point
  /// q. It overwrites `unit_gradient` there, so read the gradient first.
  [[gnu::always_inline]] void set_flux(const PointMap& map, unsigned c, unsigned q,
                                       const Gradient& flux) {
    const Gradient unit_flux = to_unit_cell(map, flux);
    for (unsigned e = 0; e < dim; ++e) {
      unit_gradient[c][e][q] = unit_flux[e];
    }
  }

  /// Sets the fluxes of a vector field so that testing gives (s, div v). `weighted` is s times the
  /// quadrature weight. This is the transpose of `divergence`, so it may add to `value` too.
  [[gnu::always_inline]] void set_isotropic_flux(const Batch<dim>& batch, unsigned q,
                                                 const Simd& weighted) {
    const PointMap map = batch.loaded_map(q);
    if (batch.is_axisymmetric()) {
      value[1][q] += weighted * batch.inverse_radius(q);
    }
#pragma GCC unroll 9
    for (unsigned i = 0; i < dim * dim; ++i) {
      unit_gradient[i / dim][i % dim][q] = weighted * map.inverse[i % dim][i / dim];
    }
  }

  /// Integrates the values, and with `has_flux` the fluxes, against the shape functions. Afterwards
  /// value[c][i] is the integral for component c of shape function i.
  template <bool has_flux>
  [[gnu::always_inline]] void test() {
    for (unsigned c = 0; c < components; ++c) {
      if constexpr (has_flux) {
        cell_.test_gradients(unit_gradient[c], value[c]);
      }
      cell_.template test_values<basis>(value[c]);
    }
  }

  /// Adds the integrals from `test` to a local vector, which the caller must then assemble.
  [[gnu::always_inline]] void add_to(const Batch<dim>& batch, Vector& y) const {
    double* const target = y.data();
    const auto* const nodes = batch.nodes(basis);
    for (unsigned i = 0, n = n_nodes(); i < n; ++i) {
      assert(std::size_t{nodes[i][0]} * components < y.size());
      std::array<Simd, components> at_node;
      for (unsigned c = 0; c < components; ++c) {
        at_node[c] = value[c][i];
      }
      scatter_add<components>(at_node, nodes[i], target);
    }
  }

  void clear() {
    for (unsigned c = 0; c < components; ++c) {
      std::fill_n(value[c], n_points(), Simd{});
    }
  }

 private:
  [[gnu::always_inline]] static Gradient to_unit_cell(const PointMap& map, const Gradient& vector) {
    Gradient result;
    for (unsigned e = 0; e < dim; ++e) {
      result[e] = map.inverse[e][0] * vector[0];
      for (unsigned d = 1; d < dim; ++d) {
        result[e] += map.inverse[e][d] * vector[d];
      }
    }
    return result;
  }

  Cell cell_;
};

}  // namespace efflux
