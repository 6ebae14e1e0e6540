#include <efflux/discretization/elements/cell_operations.h>
#include <efflux/discretization/elements/element.h>
#include <efflux/mesh/cell_kind.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/lac/full_matrix.h>

namespace efflux {
namespace {

/// The cell operations of P3/P2 on a triangle or a tetrahedron, as dense matrices. Only estimates
/// of errors use them, so they are plain rather than fast.
template <int dim>
class CubicSimplexOperations : public CellOperations<dim> {
 public:
  using typename CellOperations<dim>::UnitGradients;

  explicit CubicSimplexOperations(const dealii::Quadrature<dim>& rule) {
    const Element<dim> velocity(3, true);
    const Element<dim> pressure(2, true);
    const std::vector<Shapes<dim>> at_points = velocity.shapes_at(rule.get_points());
    to_points_ = {values_of(at_points), values_of(pressure.shapes_at(rule.get_points()))};
    raising_ = values_of(pressure.shapes_at(velocity.nodes));
    from_points_.reinit(velocity.size(), rule.size());
    from_points_.left_invert(to_points_[0]);
    for (unsigned e = 0; e < dim; ++e) {
      to_derivatives_[e].reinit(rule.size(), velocity.size());
      for (unsigned q = 0; q < rule.size(); ++q) {
        for (unsigned i = 0; i < velocity.size(); ++i) {
          to_derivatives_[e](q, i) = at_points[q].unit_gradient[i][e];
        }
      }
    }
    find_mass_ratio(pressure, rule.get_weights());
  }

  void interpolate(Basis basis, Simd* values) const override {
    multiply<false>(to_points_[static_cast<unsigned>(basis)], values, values);
  }
  void test_values(Basis basis, Simd* values) const override {
    multiply<true>(to_points_[static_cast<unsigned>(basis)], values, values);
  }

  void differentiate(const Simd* values, UnitGradients& unit_gradients) const override {
    Simd nodal[CellOperations<dim>::capacity];
    multiply<false>(from_points_, values, nodal);
    for (unsigned e = 0; e < dim; ++e) {
      multiply<false>(to_derivatives_[e], nodal, unit_gradients[e]);
    }
  }
  void test_gradients(const UnitGradients& unit_gradients, Simd* values) const override {
    Simd nodal[CellOperations<dim>::capacity];
    multiply<true>(to_derivatives_[0], unit_gradients[0], nodal);
    for (unsigned e = 1; e < dim; ++e) {
      multiply<true, true>(to_derivatives_[e], unit_gradients[e], nodal);
    }
    multiply<true, true>(from_points_, nodal, values);
  }

  void raise_degree(Simd* values) const override { multiply<false>(raising_, values, values); }
  void lower_degree(Simd* integrals) const override {
    multiply<true>(raising_, integrals, integrals);
  }
  void apply_mass_ratio(Basis basis, Simd* integrals) const override {
    if (basis == Basis::pressure) {
      multiply<false>(mass_ratio_, integrals, integrals);
    }
  }

 private:
  using Matrix = dealii::FullMatrix<double>;

  static Matrix values_of(const std::vector<Shapes<dim>>& shapes) {
    Matrix table(shapes.size(), shapes.front().value.size());
    for (unsigned q = 0; q < shapes.size(); ++q) {
      std::copy(shapes[q].value.begin(), shapes[q].value.end(), &table(q, 0));
    }
    return table;
  }

  /// Input and output may be the same.
  template <bool transposed, bool adding = false>
  static void multiply(const Matrix& matrix, const Simd* in, Simd* out) {
    constexpr unsigned block = 5;  // independent sums, which hide the latency of each
    const unsigned n_out = transposed ? matrix.n() : matrix.m();
    const unsigned n_in = transposed ? matrix.m() : matrix.n();
    Simd result[CellOperations<dim>::capacity];
    for (unsigned first = 0; first < n_out; first += block) {
      std::array<Simd, block> sums{};
      for (unsigned j = 0; j < n_in; ++j) {
#pragma GCC unroll 5
        for (unsigned k = 0; k < block; ++k) {
          const unsigned i = std::min(first + k, n_out - 1);
          sums[k] += (transposed ? matrix(j, i) : matrix(i, j)) * in[j];
        }
      }
      std::copy(sums.begin(), sums.end(), result + first);
    }
    for (unsigned i = 0; i < n_out; ++i) {
      out[i] = adding ? out[i] + result[i] : result[i];
    }
  }

  void find_mass_ratio(const Element<dim>& pressure, const std::vector<double>& weights) {
    const unsigned size = pressure.size();
    Matrix own(size);
    for (unsigned q = 0; q < weights.size(); ++q) {
      for (unsigned k = 0; k < size * size; ++k) {
        own(k / size, k % size) +=
            weights[q] * to_points_[1](q, k / size) * to_points_[1](q, k % size);
      }
    }
    Matrix of_sub_cells(size);
    for (const std::vector<unsigned>& vertices : pressure.sub_cells) {
      for (const unsigned i : vertices) {
        for (const unsigned j : vertices) {
          of_sub_cells(i, j) +=
              (i == j ? 2.0 : 1.0) / (pressure.sub_cells.size() * (dim + 1) * (dim + 2));
        }
      }
    }
    own.gauss_jordan();
    mass_ratio_.reinit(size, size);
    of_sub_cells.mmult(mass_ratio_, own);
  }

  std::array<Matrix, 2> to_points_;  ///< for each Basis
  Matrix from_points_;               ///< to the velocity's nodes
  std::array<Matrix, dim> to_derivatives_;
  Matrix raising_;
  Matrix mass_ratio_;
};

}  // namespace

template <int dim>
std::unique_ptr<CellOperations<dim>> cubic_simplex_operations(const dealii::Quadrature<dim>& rule) {
  return std::make_unique<CubicSimplexOperations<dim>>(rule);
}

template std::unique_ptr<CellOperations<2>> cubic_simplex_operations(const dealii::Quadrature<2>&);
template std::unique_ptr<CellOperations<3>> cubic_simplex_operations(const dealii::Quadrature<3>&);

}  // namespace efflux
