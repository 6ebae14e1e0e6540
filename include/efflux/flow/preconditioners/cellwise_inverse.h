#pragma once

#include <efflux/flow/forms/float_momentum.h>

namespace efflux {

/// An approximate inverse of FloatMomentum for short steps, which needs no matrix.
///
/// A cell's matrix is taken as a product of one for each axis, M + s K + a C: the mass, stiffness
/// and convection matrices of a line, with the cell's mean diffusion number s and CFL number a
/// along it. Cells share a node's residual as their masses there do, and so weigh their results
/// (Neumann-Neumann).
class CellwiseInverse {
 public:
  explicit CellwiseInverse(const MomentumOperator<3>& momentum);

  /// Takes the operator's wind and weights.
  void update(const FloatMomentum& updated);

  /// From an assembled residual, which it changes, to a complete correction.
  void apply(FloatVector& residual, FloatVector& correction) const;

  /// The sums of the magnitudes in the rows of the unit cell's mass matrix.
  static std::vector<double> row_masses();

 private:
  struct Cells {
    BatchPair pair;
    Floats inverse_volume;                  ///< in mean cells
    std::array<Floats, 3> inverse_squares;  ///< of its widths, in mean edges
    std::array<Floats, 3> diffusion;
    std::array<Floats, 3> convection;
    std::array<Floats, BatchPair::n_nodes> shares;
  };

  void share_nodes();
  static void add_cells(const Cells& cells, const FloatVector& residual, FloatVector& correction);

  const MomentumOperator<3>& momentum_;
  const Space<3>& space_ = momentum_.space;
  Array<Cells> cells_;
};

}  // namespace efflux
