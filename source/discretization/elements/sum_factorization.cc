#include <efflux/discretization/elements/cell_operations.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/full_matrix.h>

#include <cassert>

namespace efflux {
namespace {

using Dense = dealii::FullMatrix<double>;
using Ticks = std::vector<dealii::Point<1>>;

/// Entry (q, i) is the value, or the derivative, at point q of the Lagrange polynomial of node i.
Dense lagrange_table(const Ticks& nodes, const Ticks& points, unsigned derivative = 0) {
  const auto basis = dealii::Polynomials::generate_complete_Lagrange_basis(nodes);
  Dense table(points.size(), nodes.size());
  std::vector<double> values(2);
  for (unsigned q = 0; q < table.m(); ++q) {
    for (unsigned i = 0; i < table.n(); ++i) {
      basis[i].value(points[q][0], values);
      table(q, i) = values[derivative];
    }
  }
  return table;
}

Dense transposed(const Dense& matrix) {
  Dense result;
  result.copy_transposed(matrix);
  return result;
}

Dense mass_ratio(const Ticks& nodes) {
  const unsigned n = nodes.size();
  const dealii::QGauss<1> gauss(n);
  const Dense values = lagrange_table(nodes, gauss.get_points());
  Dense own(n, n);
  Dense of_sub_cells(n, n);
  for (unsigned i = 0; i < n; ++i) {
    for (unsigned j = 0; j < n; ++j) {
      for (unsigned q = 0; q < n; ++q) {
        own(i, j) += gauss.weight(q) * values(q, i) * values(q, j);
      }
      if (i == j + 1 || j == i + 1) {
        of_sub_cells(i, j) = nodes[i].distance(nodes[j]) / 6;
        of_sub_cells(i, i) += 2 * of_sub_cells(i, j);
      }
    }
  }
  own.gauss_jordan();
  Dense ratio(n, n);
  of_sub_cells.mmult(ratio, own);
  return ratio;
}

/// A 1D matrix that is applied along one axis of a tensor-product cell, by the even-odd
/// decomposition. Reversing its rows and its columns must multiply it by `parity`. The even and the
/// odd part of a line can then be mapped separately, in half the operations.
template <int dim, unsigned n_out, unsigned n_in, int parity = 1>
class LineMatrix {
 public:
  explicit LineMatrix(const Dense& matrix) {
    assert(matrix.m() == n_out && matrix.n() == n_in);
    for (unsigned i = 0; i < (n_out + 1) / 2; ++i) {
      for (unsigned j = 0; j < (n_in + 1) / 2; ++j) {
        even_[i][j] = (matrix(i, j) + matrix(i, n_in - 1 - j)) / 2;
        odd_[i][j] = (matrix(i, j) - matrix(i, n_in - 1 - j)) / 2;
      }
    }
  }

  /// Applies the matrix to every line along `axis`. The axes before it have n_out entries, and the
  /// others n_in. If those are equal, input and output may be the same.
  template <unsigned axis, bool adding = false>
  void sweep(const Simd* in, Simd* out) const {
    constexpr unsigned stride = power(n_out, axis);
    const LineMatrix matrix = *this;  // a copy stays in registers, since `out` cannot alias it
    for (unsigned layer = 0; layer < power(n_in, dim - 1 - axis); ++layer) {
      for (unsigned i = 0; i < stride; ++i) {
        matrix.multiply<stride, adding>(in + layer * stride * n_in + i,
                                        out + layer * stride * n_out + i);
      }
    }
  }

  void sweep_all_axes(Simd* values) const {
    constexpr unsigned size = n_in == n_out ? 1 : CellOperations<dim>::capacity;
    Simd scratch[2][size];
    Simd* const first = n_in == n_out ? values : scratch[0];
    Simd* const second = n_in == n_out || dim == 2 ? values : scratch[1];
    sweep<0>(values, first);
    sweep<1>(first, second);
    if constexpr (dim == 3) {
      sweep<2>(second, values);
    }
  }

 private:
  template <unsigned stride, bool adding>
  [[gnu::always_inline]] void multiply(const Simd* in, Simd* out) const {
    Simd sums[(n_in + 1) / 2];
    Simd differences[(n_in + 1) / 2];
#pragma GCC unroll 4
    for (unsigned j = 0; j < (n_in + 1) / 2; ++j) {
      const Simd mirrored = 2 * j + 1 == n_in ? -Simd{} : in[(n_in - 1 - j) * stride];
      sums[j] = in[j * stride] + mirrored;
      differences[j] = in[j * stride] - mirrored;
    }
    const auto set = [out](unsigned i, const Simd& value) {
      out[i * stride] = adding ? out[i * stride] + value : value;
    };
#pragma GCC unroll 4
    for (unsigned i = 0; i < (n_out + 1) / 2; ++i) {
      const Simd even = weighted_sum<(n_in + 1) / 2>(even_[i], sums);
      const Simd odd = weighted_sum<n_in / 2>(odd_[i], differences);
      if (2 * i + 1 == n_out) {
        set(i, parity > 0 ? even : odd);
      } else {
        set(i, even + odd);
        set(n_out - 1 - i, parity > 0 ? even - odd : odd - even);
      }
    }
  }

  template <unsigned n>
  [[gnu::always_inline]] static Simd weighted_sum(const double* weights, const Simd* terms) {
    if constexpr (n == 1) {
      return weights[0] * terms[0];
    } else {
      return weighted_sum<n - 1>(weights, terms) + weights[n - 1] * terms[n - 1];
    }
  }

  double even_[(n_out + 1) / 2][(n_in + 1) / 2];
  double odd_[(n_out + 1) / 2][(n_in + 1) / 2];
};

/// The cell operations of a quadrilateral or a hexahedron with n Gauss points along each axis, for
/// the velocity degree n - 1. Each is a sequence of 1D products.
template <int dim, unsigned n>
class SumFactorization : public CellOperations<dim> {
 public:
  using typename CellOperations<dim>::UnitGradients;

  void interpolate(Basis basis, Simd* values) const override {
    with(basis, [&](const auto& of) { of.to_points.sweep_all_axes(values); });
  }
  void test_values(Basis basis, Simd* values) const override {
    with(basis, [&](const auto& of) { of.from_points.sweep_all_axes(values); });
  }
  void raise_degree(Simd* values) const override { raising_.sweep_all_axes(values); }
  void lower_degree(Simd* integrals) const override { lowering_.sweep_all_axes(integrals); }
  void apply_mass_ratio(Basis basis, Simd* integrals) const override {
    with(basis, [&](const auto& of) { of.ratio.sweep_all_axes(integrals); });
  }

  void differentiate(const Simd* values, UnitGradients& unit_gradients) const override {
    to_derivatives_.template sweep<0>(values, unit_gradients[0]);
    to_derivatives_.template sweep<1>(values, unit_gradients[1]);
    if constexpr (dim == 3) {
      to_derivatives_.template sweep<2>(values, unit_gradients[2]);
    }
  }
  void test_gradients(const UnitGradients& unit_gradients, Simd* values) const override {
    from_derivatives_.template sweep<0, true>(unit_gradients[0], values);
    from_derivatives_.template sweep<1, true>(unit_gradients[1], values);
    if constexpr (dim == 3) {
      from_derivatives_.template sweep<2, true>(unit_gradients[2], values);
    }
  }

 private:
  static Ticks points() { return dealii::QGauss<1>(n).get_points(); }

  template <unsigned n_nodes>
  struct OfBasis {
    Ticks nodes = dealii::QGaussLobatto<1>(n_nodes).get_points();
    LineMatrix<dim, n, n_nodes> to_points{lagrange_table(nodes, points())};
    LineMatrix<dim, n_nodes, n> from_points{transposed(lagrange_table(nodes, points()))};
    LineMatrix<dim, n_nodes, n_nodes> ratio{mass_ratio(nodes)};
  };

  template <typename Action>
  void with(Basis basis, const Action& action) const {
    basis == Basis::velocity ? action(velocity_) : action(pressure_);
  }

  OfBasis<n> velocity_;
  OfBasis<n - 1> pressure_;
  LineMatrix<dim, n, n - 1> raising_{lagrange_table(pressure_.nodes, velocity_.nodes)};
  LineMatrix<dim, n - 1, n> lowering_{transposed(lagrange_table(pressure_.nodes, velocity_.nodes))};
  LineMatrix<dim, n, n, -1> to_derivatives_{lagrange_table(points(), points(), 1)};
  LineMatrix<dim, n, n, -1> from_derivatives_{transposed(lagrange_table(points(), points(), 1))};
};

template <int dim, unsigned most = highest_kernel_degree>
std::unique_ptr<CellOperations<dim>> of_degree(unsigned degree) {
  if constexpr (most > 2) {
    if (degree < most) {
      return of_degree<dim, most - 1>(degree);
    }
  }
  assert(degree == most);
  return std::make_unique<SumFactorization<dim, most + 1>>();
}

}  // namespace

template <int dim>
std::unique_ptr<CellOperations<dim>> tensor_product_operations(unsigned degree) {
  return of_degree<dim>(degree);
}

template std::unique_ptr<CellOperations<2>> tensor_product_operations(unsigned);
template std::unique_ptr<CellOperations<3>> tensor_product_operations(unsigned);

}  // namespace efflux
