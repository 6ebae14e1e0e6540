#pragma once

#include <efflux/discretization/kernels/line_inverse.h>
#include <efflux/flow/forms/float_momentum.h>

namespace efflux {

/// An approximate inverse of FloatMomentum for short steps, which needs no matrix.
///
/// A cell's matrix is taken as a product of one for each axis, M + s K + a C: the mass, stiffness
/// and convection matrices of a line, with the cell's mean diffusion number s and CFL number a
/// along it. The divergence penalty adds to s mainly along a component's own direction. Cells share
/// a node's residual as their masses there do, and so weigh their results (Neumann-Neumann).
class CellwiseInverse {
 public:
  explicit CellwiseInverse(const MomentumOperator<3>& momentum);

  /// Takes the operator's wind and weights.
  void update(const FloatMomentum& updated);

  /// From an assembled residual, which it changes, to a complete correction.
  void apply(FloatVector& residual, FloatVector& correction) const;

  /// As LocalMatrix::row_sizes, of the mass term alone.
  Vector row_sizes() const;

 private:
  using Square = std::array<std::array<Floats, 3>, 3>;  ///< for each axis and component
  struct Cells {
    BatchPair pair;
    Floats inverse_volume;  ///< in mean cells
    Square diffusion;
    std::array<Floats, 3> convection;
  };

  void share_nodes();
  /// Calls action(forms) with the LineForms of the degree.
  template <typename Action>
  void with_forms(const Action& action) const;
  template <unsigned n>
  void add_cells(const LineForms<n>& forms, std::size_t index, const FloatVector& residual,
                 FloatVector& correction) const;

  const MomentumOperator<3>& momentum_;
  const Space<3>& space_ = momentum_.space;
  std::tuple<LineForms<3>, LineForms<4>, LineForms<5>> forms_;
  std::vector<double> row_masses_;  ///< see LineForms
  Array<Cells> cells_;
  /// Of each pair: the mean squares of PointMap::inverse, with lengths in mean edges.
  Array<Square> inverse_squares_;
  Array<Floats> shares_;  ///< of each pair's cells at their nodes
};

}  // namespace efflux
