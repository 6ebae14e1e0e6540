#include <efflux/discretization/cell_operations.h>

#include <deal.II/lac/full_matrix.h>

namespace efflux {
namespace {

/// A dense matrix whose size the compiler knows, so that a product stays in registers.
template <unsigned n_rows, unsigned n_columns>
class SmallMatrix {
 public:
  template <typename Entry>
  explicit SmallMatrix(const Entry& entry) {
    for (unsigned i = 0; i < n_rows * n_columns; ++i) {
      entries_[i / n_columns][i % n_columns] = entry(i / n_columns, i % n_columns);
    }
  }

  /// Input and output may be the same.
  template <bool transposed = false, bool adding = false>
  [[gnu::always_inline]] void multiply(const Simd* in, Simd* out) const {
    constexpr unsigned n_out = transposed ? n_columns : n_rows;
    Simd sums[n_out];
#pragma GCC unroll 16
    for (unsigned j = 0; j < (transposed ? n_rows : n_columns); ++j) {
#pragma GCC unroll 16
      for (unsigned i = 0; i < n_out; ++i) {
        const Simd term = (transposed ? entries_[j][i] : entries_[i][j]) * in[j];
        sums[i] = j > 0 ? sums[i] + term : adding ? out[i] + term : term;
      }
    }
#pragma GCC unroll 16
    for (unsigned i = 0; i < n_out; ++i) {
      out[i] = sums[i];
    }
  }

 private:
  double entries_[n_rows][n_columns];
};

/// The slope of a quadratic is linear, so it is found at the vertices and interpolated from there.
template <int dim>
class QuadraticSimplex : public CellOperations<dim> {
 public:
  using typename CellOperations<dim>::Slopes;

  QuadraticSimplex(const Element<dim>& velocity, const Element<dim>& pressure,
                   const std::vector<Point<dim>>& points)
      : quadratic_([&](unsigned q, unsigned i) { return velocity.shapes_at(points[q]).value[i]; }),
        linear_([&](unsigned q, unsigned i) { return pressure.shapes_at(points[q]).value[i]; }),
        raising_(
            [&](unsigned n, unsigned i) { return pressure.shapes_at(velocity.nodes[n]).value[i]; }),
        to_vertex_slopes_(vertex_slopes(velocity, points)) {
    assert(points.size() == n_points && velocity.size() == n_nodes);
  }

  void interpolate(Basis basis, Simd* values) const override {
    basis == Basis::velocity ? quadratic_.multiply(values, values)
                             : linear_.multiply(values, values);
  }
  void test_values(Basis basis, Simd* values) const override {
    basis == Basis::velocity ? quadratic_.template multiply<true>(values, values)
                             : linear_.template multiply<true>(values, values);
  }
  void raise_degree(Simd* values) const override { raising_.multiply(values, values); }
  void lower_degree(Simd* integrals) const override {
    raising_.template multiply<true>(integrals, integrals);
  }
  void apply_mass_ratio(Basis /*basis*/, Simd* /*integrals*/) const override {}  // no sub-cells

  void differentiate(const Simd* values, Slopes& slopes) const override {
    Simd at_vertices[dim * n_vertices];
    to_vertex_slopes_.multiply(values, at_vertices);
    for (unsigned e = 0; e < dim; ++e) {
      linear_.multiply(at_vertices + e * n_vertices, slopes[e]);
    }
  }
  void test_slopes(const Slopes& slopes, Simd* values) const override {
    Simd at_vertices[dim * n_vertices];
    for (unsigned e = 0; e < dim; ++e) {
      linear_.template multiply<true>(slopes[e], at_vertices + e * n_vertices);
    }
    to_vertex_slopes_.template multiply<true, true>(at_vertices, values);
  }

 private:
  static constexpr unsigned n_vertices = dim + 1;
  static constexpr unsigned n_nodes = dim == 2 ? 6 : 10;
  static constexpr unsigned n_points = dim == 2 ? 7 : 14;

  /// Of the quadratic that fits values at the points.
  static auto vertex_slopes(const Element<dim>& element, const std::vector<Point<dim>>& points) {
    dealii::FullMatrix<double> values(n_points, n_nodes);
    for (unsigned q = 0; q < n_points; ++q) {
      std::copy_n(element.shapes_at(points[q]).value.begin(), n_nodes, &values(q, 0));
    }
    dealii::FullMatrix<double> fit(n_nodes, n_points);
    fit.left_invert(values);
    return SmallMatrix<dim * n_vertices, n_points>([&](unsigned row, unsigned q) {
      const Shapes<dim> shapes = element.shapes_at(element.nodes[row % n_vertices]);
      double sum = 0;
      for (unsigned i = 0; i < n_nodes; ++i) {
        sum += shapes.slope[i][row / n_vertices] * fit(i, q);
      }
      return sum;
    });
  }

  SmallMatrix<n_points, n_nodes> quadratic_;
  SmallMatrix<n_points, n_vertices> linear_;
  SmallMatrix<n_nodes, n_vertices> raising_;
  SmallMatrix<dim * n_vertices, n_points> to_vertex_slopes_;
};

}  // namespace

template <int dim>
std::unique_ptr<CellOperations<dim>> simplex_operations(const Element<dim>& velocity,
                                                        const Element<dim>& pressure,
                                                        const std::vector<Point<dim>>& points) {
  return std::make_unique<QuadraticSimplex<dim>>(velocity, pressure, points);
}

template std::unique_ptr<CellOperations<2>> simplex_operations(const Element<2>&, const Element<2>&,
                                                               const std::vector<Point<2>>&);
template std::unique_ptr<CellOperations<3>> simplex_operations(const Element<3>&, const Element<3>&,
                                                               const std::vector<Point<3>>&);

}  // namespace efflux
