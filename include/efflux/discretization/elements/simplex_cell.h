#pragma once

#include <efflux/discretization/elements/reference_cell.h>
#include <efflux/discretization/elements/simplex_programs.h>

namespace efflux {

/// The cell operations of P2/P1 on a triangle or a tetrahedron, with the interface of AnyCell but
/// without virtual calls. CellOperations says what each one computes.
template <int dim>
class SimplexCell {
 public:
  using Programs = SimplexPrograms<dim>;
  static constexpr unsigned capacity = Programs::n_points;
  using UnitGradients = Simd[dim][capacity];

  explicit SimplexCell(const ReferenceCell<dim>& /*reference*/) {}

  static constexpr unsigned n_points() { return capacity; }
  static constexpr unsigned n_nodes(Basis basis) {
    return Programs::n_vertices + (basis == Basis::velocity ? Programs::n_edges : 0);
  }

  template <Basis basis>
  [[gnu::always_inline]] static void interpolate(Simd* values) {
    if constexpr (basis == Basis::velocity) {
      Unrolled<quadratic>::apply(values, values);
    } else {
      Unrolled<linear>::apply(values, values);
    }
  }
  template <Basis basis>
  [[gnu::always_inline]] static void test_values(Simd* values) {
    if constexpr (basis == Basis::velocity) {
      Unrolled<quadratic>::apply_transposed(values, values);
    } else {
      Unrolled<linear>::apply_transposed(values, values);
    }
  }
  [[gnu::noinline]] static void differentiate(const Simd* values, UnitGradients& unit_gradients) {
    Unrolled<to_derivatives>::apply(values, reinterpret_cast<Simd*>(&unit_gradients));
  }
  [[gnu::noinline]] static void test_gradients(const UnitGradients& unit_gradients, Simd* values) {
    Unrolled<to_derivatives>::template apply_transposed<true>(
        reinterpret_cast<const Simd*>(&unit_gradients), values);
  }

 private:
  static constexpr LinearProgram linear = Programs::linear();
  static constexpr LinearProgram quadratic = Programs::quadratic();
  static constexpr LinearProgram to_derivatives = Programs::unit_gradients();
};

}  // namespace efflux
