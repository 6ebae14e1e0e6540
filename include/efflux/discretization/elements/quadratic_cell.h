#pragma once

#include <efflux/discretization/elements/any_cell.h>
#include <efflux/discretization/elements/simplex_cell.h>

namespace efflux {

/// The cell operations of Q2/Q1 by sum factorisation, with the interface of AnyCell. They are
/// inlined into the kernel, because at this degree virtual calls would cost more than the
/// arithmetic. CellOperations says what each one computes.
template <int dim, typename Real = Simd>
class QuadraticCell {
 public:
  static constexpr unsigned capacity = power(3, dim);
  using UnitGradients = Real[dim][capacity];

  explicit QuadraticCell(const ReferenceCell<dim>& /*reference*/) {}

  static constexpr unsigned n_points() { return capacity; }
  static constexpr unsigned n_nodes(Basis basis) {
    return power(basis == Basis::velocity ? 3 : 2, dim);
  }

  template <Basis basis>
  [[gnu::always_inline]] static void interpolate(Real* values) {
    if constexpr (basis == Basis::pressure) {
      Real at_corners[n_nodes(basis)];
      std::memcpy(at_corners, values, sizeof at_corners);
      std::memset(values, 0, capacity * sizeof(Real));
      for (unsigned i = 0; i < n_nodes(basis); ++i) {
        values[corner(i)] = at_corners[i];
      }
    }
#pragma GCC unroll 3
    for (unsigned axis = 0; axis < dim; ++axis) {
      sweep<to_points<basis>>(axis, values, values);
    }
  }

  template <Basis basis>
  [[gnu::always_inline]] static void test_values(Real* values) {
#pragma GCC unroll 3
    for (unsigned axis = 0; axis < dim; ++axis) {
      sweep<from_points<basis>>(axis, values, values);
    }
    for (unsigned i = 0; basis == Basis::pressure && i < n_nodes(basis); ++i) {
      values[i] = values[corner(i)];
    }
  }

  [[gnu::always_inline]] static void differentiate(const Real* values,
                                                   UnitGradients& unit_gradients) {
#pragma GCC unroll 3
    for (unsigned axis = 0; axis < dim; ++axis) {
      sweep<to_derivatives>(axis, values, unit_gradients[axis]);
    }
  }

  [[gnu::always_inline]] static void test_gradients(const UnitGradients& unit_gradients,
                                                    Real* values) {
#pragma GCC unroll 3
    for (unsigned axis = 0; axis < dim; ++axis) {
      sweep<from_derivatives, true>(axis, unit_gradients[axis], values);
    }
  }

 private:
  using Three = std::array<Real, 3>;
  using Number = std::decay_t<decltype(Real{}[0])>;
  /// The Gauss points are 1/2 and 1/2 +- g, with g = sqrt(15) / 10.
  static constexpr Number g = 0.38729833462074168852;

  static constexpr unsigned corner(unsigned vertex) {
    return 2 * (vertex % 2) + 6 * (vertex / 2 % 2) + 18 * (vertex / 4);
  }

  /// Interpolates along a line, from the nodes at 0, 1/2 and 1 to the Gauss points. The pressure
  /// has no middle node.
  template <Basis basis>
  [[gnu::always_inline]] static Three to_points(const Three& x) {
    const Real odd = x[2] - x[0];
    const Real middle = basis == Basis::pressure ? 0.5F * (x[0] + x[2]) : x[1];
    const Real even =
        basis == Basis::pressure ? middle : Number(0.3) * (x[0] + x[2]) + Number(0.4) * x[1];
    return {even - g * odd, middle, even + g * odd};
  }
  template <Basis basis>
  [[gnu::always_inline]] static Three from_points(const Three& y) {
    const Real odd = y[2] - y[0];
    const Real ends = y[0] + y[2];
    const Real even = basis == Basis::pressure ? 0.5F * (ends + y[1]) : Number(0.3) * ends;
    return {even - g * odd, basis == Basis::pressure ? Real{} : y[1] + Number(0.4) * ends,
            even + g * odd};
  }

  [[gnu::always_inline]] static Three to_derivatives(const Three& x) {
    const Real derivative = (0.5F / g) * (x[2] - x[0]);
    const Real bend = x[0] + x[2] - 2 * x[1];
    return {derivative - (1 / g) * bend, derivative, derivative + (1 / g) * bend};
  }
  [[gnu::always_inline]] static Three from_derivatives(const Three& y) {
    const Real derivative = y[0] + y[1] + y[2];
    const Real bend = (1 / g) * (y[2] - y[0]);
    return {bend - (0.5F / g) * derivative, -2 * bend, bend + (0.5F / g) * derivative};
  }

  /// Applies `operation` to every line along `axis`. Input and output may be the same.
  template <Three operation(const Three&), bool adding = false>
  [[gnu::always_inline]] static void sweep(unsigned axis, const Real* in, Real* out) {
    const unsigned stride = axis == 0 ? 1 : axis == 1 ? 3 : 9;
#pragma GCC unroll 9
    for (unsigned n = 0; n < capacity / 3; ++n) {
      const unsigned first = n % stride + n / stride * 3 * stride;
      const Three result = operation({in[first], in[first + stride], in[first + 2 * stride]});
#pragma GCC unroll 3
      for (unsigned i = 0; i < 3; ++i) {
        out[first + i * stride] = adding ? out[first + i * stride] + result[i] : result[i];
      }
    }
  }
};

/// Calls kernel(cell) with the fastest class for this reference cell: SimplexCell, QuadraticCell or
/// AnyCell. The kernel is compiled three times, so use this only for loops that run at every step.
template <int dim, typename Kernel>
auto with_fastest_cell(const ReferenceCell<dim>& reference, const Kernel& kernel) {
  if (reference.degree > 2) {
    return kernel(AnyCell<dim>(reference));
  }
  return reference.kind.is_simplex ? kernel(SimplexCell<dim>(reference))
                                   : kernel(QuadraticCell<dim>(reference));
}

}  // namespace efflux
