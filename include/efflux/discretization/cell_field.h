#pragma once

#include <efflux/discretization/cell_batches.h>
#include <efflux/discretization/gather_scatter.h>
#include <efflux/discretization/line_operations.h>

namespace efflux {

/// A finite element function on one batch of cells, at its Gauss points.
///
/// To integrate, set `value` to what multiplies the test function and, with `set_flux`, what
/// multiplies its gradient, both with the quadrature weight. Then call `test` and `add_to`.
template <int dim, int components, int degree = 2>
struct CellField {
  static constexpr unsigned n_nodes = power(degree + 1, dim);
  using Gradient = std::array<Simd, dim>;
  using PointMap = typename CellBatches<dim>::PointMap;

  Simd value[components][n_points<dim>];
  Simd slope[components][dim][n_points<dim>];  ///< along the unit coordinates

  CellField() = default;

  /// From a complete vector.
  [[gnu::always_inline]] CellField(const Batch<dim>& batch, const Vector& x) {
    if constexpr (degree == 1) {
      clear();
    }
    for (unsigned i = 0; i < n_nodes; ++i) {
      const auto at_node = gather<components>(x.data(), batch.template nodes<degree>()[i]);
      for (unsigned c = 0; c < components; ++c) {
        nodal(c, i) = at_node[c];
      }
    }
    interpolate();
  }

  /// One shape function, in one component.
  static CellField shape_function(unsigned node, unsigned component) {
    CellField field;
    field.clear();
    field.nodal(component, node) += 1;
    field.interpolate();
    return field;
  }

  /// Sets `slope` from `value`.
  [[gnu::always_inline]] void differentiate() {
    for_each_axis([&](unsigned c, unsigned e) __attribute__((always_inline)) {
      line::sweep<dim, line::Differentiate::apply>(e, value[c], slope[c][e]);
    });
  }

  [[gnu::always_inline]] Gradient gradient(const PointMap& map, unsigned c, unsigned q) const {
    Gradient result;
    for (unsigned d = 0; d < dim; ++d) {
      result[d] = slope[c][0][q] * map.inverse[0][d];
      for (unsigned e = 1; e < dim; ++e) {
        result[d] += slope[c][e][q] * map.inverse[e][d];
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
      slope[c][e][q] = unit_flux[e];
    }
  }

  /// Turns values, and fluxes if there are any, into integrals against the shape functions.
  template <bool has_flux>
  [[gnu::always_inline]] void test() {
    if constexpr (has_flux) {
      for_each_axis([&](unsigned c, unsigned e) __attribute__((always_inline)) {
        line::sweep<dim, line::Differentiate::transposed, true>(e, slope[c][e], value[c]);
      });
    }
    for_each_axis([&](unsigned c, unsigned e) __attribute__((always_inline)) {
      line::sweep<dim, line::Interpolate<degree>::transposed>(e, value[c], value[c]);
    });
  }

  /// After `test`, the integral against shape function i.
  Simd& nodal(unsigned c, unsigned i) { return value[c][degree == 1 ? corner_node(i) : i]; }

  [[gnu::always_inline]] void add_to(const Batch<dim>& batch, Vector& y) {
    double* const target = y.data();
    const auto* const nodes = batch.template nodes<degree>();
    for (unsigned i = 0; i < n_nodes; ++i) {
      std::array<Simd, components> at_node;
      for (unsigned c = 0; c < components; ++c) {
        at_node[c] = nodal(c, i);
      }
      scatter_add<components>(at_node, nodes[i], target);
    }
  }

  void clear() { std::memset(value, 0, sizeof value); }

 private:
  template <typename Action>
  [[gnu::always_inline]] static void for_each_axis(const Action& action) {
    for (unsigned c = 0; c < components; ++c) {
#pragma GCC unroll 3
      for (unsigned e = 0; e < dim; ++e) {
        action(c, e);
      }
    }
  }

  [[gnu::always_inline]] void interpolate() {
    for_each_axis([&](unsigned c, unsigned e) __attribute__((always_inline)) {
      line::sweep<dim, line::Interpolate<degree>::apply>(e, value[c], value[c]);
    });
  }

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
};

}  // namespace efflux
