#pragma once

#include <efflux/discretization/elements/cell_operations.h>
#include <efflux/discretization/elements/element.h>
#include <efflux/mesh/cell_kind.h>

namespace efflux {

/// Holds all that depends on the cell's shape and on the degree: the Taylor-Hood elements, the
/// quadrature rules of the cell and its sides, and the maps between nodes and Gauss points. The
/// rest of the code takes its numbers of nodes and points from here.
template <int dim>
struct ReferenceCell {
  ReferenceCell(unsigned velocity_degree, bool is_simplex);

  const Element<dim>& element(Basis basis) const {
    return basis == Basis::velocity ? velocity : pressure;
  }

  /// Returns degree / 2. Rules such as the CFL number are calibrated for degree 2, and divide the
  /// cell size by this factor at higher degrees.
  double subdivisions() const { return degree / 2.0; }

  /// Returns the squared length of a vector in cell widths, given its reference coordinates. Every
  /// edge of the cell has length 1 in this measure, on a simplex too.
  Simd square_in_widths(const std::array<Simd, dim>& unit) const {
    Simd square{};
    Simd sum{};
    for (const Simd& component : unit) {
      square += component * component;
      sum += component;
    }
    return kind.is_simplex ? (square + sum * sum) / 2 : square;
  }

  CellKind kind;
  unsigned degree;
  Element<dim> velocity{degree, kind.is_simplex};  ///< also of the geometry
  Element<dim> pressure{degree - 1, kind.is_simplex};
  Element<dim> linear{1, kind.is_simplex};
  Point<dim> centre;
  std::vector<double> weights;  ///< the quadrature weights, which sum to 1
  std::unique_ptr<CellOperations<dim>> operations;

  /// A Gauss point on a side, with the cell's shape functions there.
  struct SidePoint {
    double weight;
    Shapes<dim> velocity;
    Shapes<dim> pressure;
  };
  /// A side (face) of the reference cell, with its quadrature rule.
  struct Side {
    Tensor<1, dim> normal;          ///< outward, of length 1 / (the cell's height over the side)
    std::vector<SidePoint> points;  ///< their weights sum to 1
  };
  std::vector<Side> sides;

  // Each element's shapes at the velocity's nodes, and the velocity's at the pressure's.
  std::vector<Shapes<dim>> velocity_at_nodes = velocity.shapes_at(velocity.nodes);
  std::vector<Shapes<dim>> pressure_at_nodes = pressure.shapes_at(velocity.nodes);
  std::vector<Shapes<dim>> linear_at_nodes = linear.shapes_at(velocity.nodes);
  std::vector<Shapes<dim>> velocity_at_pressure_nodes = velocity.shapes_at(pressure.nodes);
};

}  // namespace efflux
