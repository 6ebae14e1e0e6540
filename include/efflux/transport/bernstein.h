#pragma once

#include <efflux/discretization/elements/reference_cell.h>

namespace efflux {

/// Changes a cell's nodal values to the coefficients of Bernstein's polynomials, and back. Those
/// polynomials are positive, add up to 1 and have equal integrals. So a field lies between its
/// coefficients, and its mean is theirs. Neighbours agree on the coefficients that they share.
class Bernstein {
 public:
  template <int dim>
  explicit Bernstein(const ReferenceCell<dim>& reference);

  void from_nodal(Simd* values) const;
  void to_nodal(Simd* values) const;

 private:
  /// values[row] = the sum of weight * values[column]. It leaves the other rows as they are.
  struct Row {
    unsigned row;
    std::vector<std::pair<unsigned, double>> terms;
  };
  /// One for each axis of a cube, and one for a simplex.
  using Stages = std::vector<std::vector<Row>>;
  static void apply(const Stages& stages, Simd* values);

  Stages from_nodal_;
  Stages to_nodal_;
};

}  // namespace efflux
