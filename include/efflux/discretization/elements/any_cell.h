#pragma once

#include <efflux/discretization/elements/reference_cell.h>

namespace efflux {

/// The default `Cell` of a CellField, which serves every cell shape and degree by virtual calls to
/// CellOperations. QuadraticCell and SimplexCell have the same interface and are faster. The
/// ReferenceCell must outlive this object.
template <int dim>
class AnyCell {
 public:
  static constexpr unsigned capacity = CellOperations<dim>::capacity;
  using UnitGradients = typename CellOperations<dim>::UnitGradients;

  explicit AnyCell(const ReferenceCell<dim>& reference)
      : operations_(reference.operations.get()),
        n_points_(reference.weights.size()),
        n_nodes_{reference.velocity.size(), reference.pressure.size()} {}

  unsigned n_points() const { return n_points_; }
  unsigned n_nodes(Basis basis) const { return n_nodes_[static_cast<unsigned>(basis)]; }

  template <Basis basis>
  void interpolate(Simd* values) const {
    operations_->interpolate(basis, values);
  }
  template <Basis basis>
  void test_values(Simd* values) const {
    operations_->test_values(basis, values);
  }
  void differentiate(const Simd* values, UnitGradients& unit_gradients) const {
    operations_->differentiate(values, unit_gradients);
  }
  void test_gradients(const UnitGradients& unit_gradients, Simd* values) const {
    operations_->test_gradients(unit_gradients, values);
  }

 private:
  const CellOperations<dim>* operations_;
  unsigned n_points_;
  std::array<unsigned, 2> n_nodes_;
};

}  // namespace efflux
