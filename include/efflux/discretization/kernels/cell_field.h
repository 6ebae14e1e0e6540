#pragma once

#include <efflux/discretization/elements/any_cell.h>
#include <efflux/discretization/geometry/cell_batches.h>
#include <efflux/discretization/kernels/gather_scatter.h>

namespace efflux {

/// A finite element function on one batch of cells, at its Gauss points.
///
/// To integrate, set `value` to what multiplies the test function and, with `set_flux`, what
/// multiplies its gradient, both with the quadrature weight. Then call `test` and `add_to`.
template <int dim, int components, Basis basis = Basis::velocity, typename Cell = AnyCell<dim>>
class CellField {
 public:
  using Gradient = std::array<Simd, dim>;
  using PointMap = typename CellBatches<dim>::PointMap;

  Simd value[components][Cell::capacity];
  Simd unit_gradient[components][dim][Cell::capacity];  ///< along the unit coordinates

  /// With no values yet.
  explicit CellField(const Batch<dim>& batch) : cell_(batch.reference()) {}

  /// From a complete vector.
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

  /// Takes `value` from the nodes to the Gauss points.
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

  [[gnu::always_inline]] Simd divergence(const PointMap& map, unsigned q) const {
    Simd result = gradient(map, 0, q)[0];
    for (unsigned c = 1; c < dim; ++c) {
      result += gradient(map, c, q)[c];
    }
    return result;
  }

  /// The vector at point q in unit coordinates: component e counts cell widths along axis e.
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

  [[gnu::always_inline]] void set_flux(const PointMap& map, unsigned c, unsigned q,
                                       const Gradient& flux) {
    const Gradient unit_flux = to_unit_cell(map, flux);
    for (unsigned e = 0; e < dim; ++e) {
      unit_gradient[c][e][q] = unit_flux[e];
    }
  }

  /// Turns values, and fluxes if there are any, into value[c][i]: the integral against shape
  /// function i.
  template <bool has_flux>
  [[gnu::always_inline]] void test() {
    for (unsigned c = 0; c < components; ++c) {
      if constexpr (has_flux) {
        cell_.test_gradients(unit_gradient[c], value[c]);
      }
      cell_.template test_values<basis>(value[c]);
    }
  }

  /// After `test`, adds to a local vector.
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
