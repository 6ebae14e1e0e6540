#pragma once

#include <efflux/discretization/elements/reference_cell.h>

namespace efflux {

/// The default `Cell` of a CellField, which serves every cell shape and degree by virtual calls to
/// CellOperations. QuadraticCell and SimplexCell have the same interface and are faster. The
/// ReferenceCell must outlive this object.
template <int dim, typename Real = Simd>
class AnyCell {
 public:
  static constexpr unsigned capacity = CellOperations<dim, Real>::capacity;
  using UnitGradients = typename CellOperations<dim, Real>::UnitGradients;

  explicit AnyCell(const ReferenceCell<dim>& reference)
      : AnyCell(reference, *reference.operations) {}
  /// In another precision than the reference cell's own.
  AnyCell(const ReferenceCell<dim>& reference, const CellOperations<dim, Real>& operations)
      : operations_(&operations),
        n_points_(reference.weights.size()),
        n_nodes_{reference.velocity.size(), reference.pressure.size()} {}

  unsigned n_points() const { return n_points_; }
  unsigned n_nodes(Basis basis) const { return n_nodes_[static_cast<unsigned>(basis)]; }

  template <Basis basis>
  void interpolate(Real* values) const {
    operations_->interpolate(basis, values);
  }
  template <Basis basis>
  void test_values(Real* values) const {
    operations_->test_values(basis, values);
  }
  void differentiate(const Real* values, UnitGradients& unit_gradients) const {
    operations_->differentiate(values, unit_gradients);
  }
  void test_gradients(const UnitGradients& unit_gradients, Real* values) const {
    operations_->test_gradients(unit_gradients, values);
  }

 private:
  const CellOperations<dim, Real>* operations_;
  unsigned n_points_;
  std::array<unsigned, 2> n_nodes_;
};

}  // namespace efflux
