#pragma once

#include <efflux/discretization/kernels/batch_pair.h>
#include <efflux/flow/forms/momentum_operator.h>

namespace efflux {

/// The momentum operator on hexahedra in single precision, which takes a third of the time. It
/// has the common terms only: mass, viscosities, grad-div, convection with its delay, and
/// directional backflow. It is divided by `unit`, so that it fits floats whatever the user's units.
class FloatMomentum {
 public:
  explicit FloatMomentum(const MomentumOperator<3>& original);

  /// Copies the original's wind and weights.
  void update();

  /// Adds the product with a complete vector to a local one, and assembles the sum. With a
  /// pressure, it also adds -factor (p, div v). Collective.
  void add_and_assemble(const FloatVector& u, FloatVector& result, const Vector* p = nullptr,
                        double factor = 1) const;

  /// Sets the local vector (div u, z), in the user's units.
  void test_divergence(const FloatVector& u, Vector& result) const;

  /// The integral of the wind over a pair's cells, in cell widths, over `unit`.
  const std::array<Floats, 3>& wind_total(std::size_t pair) const { return wind_totals_[pair]; }

  /// The streamline term's delay in a pair's cells, times the mass.
  const Floats& delay(std::size_t pair) const { return cells_[pair].delay; }

  /// The mass term of a mean cell.
  double unit() const { return original_.weights.mass * std::pow(length_, 3); }

 private:
  /// As CellBatches::PointMap, with lengths in mean edges.
  struct PointMap {
    Floats inverse[3][3];
    Floats determinant;
  };
  enum class Shape { box, affine, curved };  ///< a box lies along the axes
  struct Cells {
    BatchPair pair;
    Shape shape;
    std::size_t first_map;
    Floats viscosity{};
    Floats grad_div{};
    Floats delay{};  ///< times the mass
    bool has_delay = false;
  };

  /// As with_fastest_cell.
  template <typename Kernel>
  void with_cell(const Kernel& kernel) const;
  template <Shape shape, bool has_delay = false, typename Cell>
  void add_cells(const Cell& cell, std::size_t index, const FloatVector& u, FloatVector& result,
                 const Vector* p, double per_pressure) const;
  template <Shape shape, typename Cell>
  void add_divergence(const Cell& cell, const Cells& cells, const FloatVector& u,
                      Vector& result) const;

  const MomentumOperator<3>& original_;
  const ReferenceCell<3>& reference_ = original_.space.reference;
  const std::unique_ptr<CellOperations<3, Floats>> operations_ =
      tensor_product_operations<3, Floats>(reference_.degree);
  const double length_ = original_.space.mean_edge();
  Array<Cells> cells_;
  Array<PointMap> maps_;
  Array<std::array<Floats, 3>> wind_;
  Array<std::array<Floats, 3>> wind_totals_;
  std::vector<float> unit_weights_;
  float transposed_viscosity_ = 0;
};

}  // namespace efflux
