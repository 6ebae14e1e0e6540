#include <efflux/discretization/elements/cell_operations.h>
#include <efflux/discretization/elements/lagrange_table.h>

#include <deal.II/base/quadrature_lib.h>

#include <cassert>

namespace efflux {
namespace {

using Dense = dealii::FullMatrix<double>;
using Ticks = std::vector<dealii::Point<1>>;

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
template <int dim, typename Real, unsigned n_out, unsigned n_in, int parity = 1>
class LineMatrix {
  using Number = std::decay_t<decltype(Real{}[0])>;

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
  void sweep(const Real* in, Real* out) const {
    constexpr unsigned stride = power(n_out, axis);
    const LineMatrix matrix = *this;  // a copy stays in registers, since `out` cannot alias it
    for (unsigned layer = 0; layer < power(n_in, dim - 1 - axis); ++layer) {
      for (unsigned i = 0; i < stride; ++i) {
        matrix.multiply<stride, adding>(in + layer * stride * n_in + i,
                                        out + layer * stride * n_out + i);
      }
    }
  }

  void sweep_all_axes(Real* values) const {
    constexpr unsigned size = n_in == n_out ? 1 : CellOperations<dim>::capacity;
    Real scratch[2][size];
    Real* const first = n_in == n_out ? values : scratch[0];
    Real* const second = n_in == n_out || dim == 2 ? values : scratch[1];
    sweep<0>(values, first);
    sweep<1>(first, second);
    if constexpr (dim == 3) {
      sweep<2>(second, values);
    }
  }

 private:
  template <unsigned stride, bool adding>
  [[gnu::always_inline]] void multiply(const Real* in, Real* out) const {
    Real sums[(n_in + 1) / 2];
    Real differences[(n_in + 1) / 2];
#pragma GCC unroll 4
    for (unsigned j = 0; j < (n_in + 1) / 2; ++j) {
      const Real mirrored = 2 * j + 1 == n_in ? -Real{} : in[(n_in - 1 - j) * stride];
      sums[j] = in[j * stride] + mirrored;
      differences[j] = in[j * stride] - mirrored;
    }
    const auto set = [out](unsigned i, const Real& value) {
      out[i * stride] = adding ? out[i * stride] + value : value;
    };
#pragma GCC unroll 4
    for (unsigned i = 0; i < (n_out + 1) / 2; ++i) {
      const Real even = weighted_sum<(n_in + 1) / 2>(even_[i], sums);
      const Real odd = weighted_sum<n_in / 2>(odd_[i], differences);
      if (2 * i + 1 == n_out) {
        set(i, parity > 0 ? even : odd);
      } else {
        set(i, even + odd);
        set(n_out - 1 - i, parity > 0 ? even - odd : odd - even);
      }
    }
  }

  template <unsigned n>
  [[gnu::always_inline]] static Real weighted_sum(const Number* weights, const Real* terms) {
    if constexpr (n == 1) {
      return weights[0] * terms[0];
    } else {
      return weighted_sum<n - 1>(weights, terms) + weights[n - 1] * terms[n - 1];
    }
  }

  Number even_[(n_out + 1) / 2][(n_in + 1) / 2];
  Number odd_[(n_out + 1) / 2][(n_in + 1) / 2];
};

/// The cell operations of a quadrilateral or a hexahedron with n Gauss points along each axis, for
/// the velocity degree n - 1. Each is a sequence of 1D products.
template <int dim, typename Real, unsigned n>
class SumFactorization : public CellOperations<dim, Real> {
 public:
  using typename CellOperations<dim, Real>::UnitGradients;

  void interpolate(Basis basis, Real* values) const override {
    with(basis, [&](const auto& of) { of.to_points.sweep_all_axes(values); });
  }
  void test_values(Basis basis, Real* values) const override {
    with(basis, [&](const auto& of) { of.from_points.sweep_all_axes(values); });
  }
  void raise_degree(Real* values) const override { raising_.sweep_all_axes(values); }
  void lower_degree(Real* integrals) const override { lowering_.sweep_all_axes(integrals); }
  void apply_mass_ratio(Basis basis, Real* integrals) const override {
    with(basis, [&](const auto& of) { of.ratio.sweep_all_axes(integrals); });
  }

  void differentiate(const Real* values, UnitGradients& unit_gradients) const override {
    to_derivatives_.template sweep<0>(values, unit_gradients[0]);
    to_derivatives_.template sweep<1>(values, unit_gradients[1]);
    if constexpr (dim == 3) {
      to_derivatives_.template sweep<2>(values, unit_gradients[2]);
    }
  }
  void test_gradients(const UnitGradients& unit_gradients, Real* values) const override {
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
    LineMatrix<dim, Real, n, n_nodes> to_points{lagrange_table(nodes, points())};
    LineMatrix<dim, Real, n_nodes, n> from_points{transposed(lagrange_table(nodes, points()))};
    LineMatrix<dim, Real, n_nodes, n_nodes> ratio{mass_ratio(nodes)};
  };

  template <typename Action>
  void with(Basis basis, const Action& action) const {
    basis == Basis::velocity ? action(velocity_) : action(pressure_);
  }

  OfBasis<n> velocity_;
  OfBasis<n - 1> pressure_;
  LineMatrix<dim, Real, n, n - 1> raising_{lagrange_table(pressure_.nodes, velocity_.nodes)};
  LineMatrix<dim, Real, n - 1, n> lowering_{
      transposed(lagrange_table(pressure_.nodes, velocity_.nodes))};
  LineMatrix<dim, Real, n, n, -1> to_derivatives_{lagrange_table(points(), points(), 1)};
  LineMatrix<dim, Real, n, n, -1> from_derivatives_{
      transposed(lagrange_table(points(), points(), 1))};
};

template <int dim, typename Real, unsigned most = highest_kernel_degree>
std::unique_ptr<CellOperations<dim, Real>> of_degree(unsigned degree) {
  if constexpr (most > 2) {
    if (degree < most) {
      return of_degree<dim, Real, most - 1>(degree);
    }
  }
  assert(degree == most);
  return std::make_unique<SumFactorization<dim, Real, most + 1>>();
}

}  // namespace

template <int dim, typename Real>
std::unique_ptr<CellOperations<dim, Real>> tensor_product_operations(unsigned degree) {
  return of_degree<dim, Real>(degree);
}

template std::unique_ptr<CellOperations<2>> tensor_product_operations(unsigned);
template std::unique_ptr<CellOperations<3>> tensor_product_operations(unsigned);
template std::unique_ptr<CellOperations<3, Floats>> tensor_product_operations(unsigned);

}  // namespace efflux
