#pragma once

#include <efflux/discretization/elements/cell_operations.h>
#include <efflux/discretization/elements/element.h>
#include <efflux/mesh/cell_kind.h>

namespace efflux {

/// All that depends on the kind of cell and on the degree: the Taylor-Hood elements, the Gauss
/// rules, and the operations between them. The rest of the code reads its sizes from here.
template <int dim>
struct ReferenceCell {
  ReferenceCell(unsigned velocity_degree, bool is_simplex);

  const Element<dim>& element(Basis basis) const {
    return basis == Basis::velocity ? velocity : pressure;
  }

  /// Rules of thumb are written for degree 2. They count a cell as this many along each axis.
  double subdivisions() const { return degree / 2.0; }

  /// The square of a vector's length in cell widths, from its unit coordinates. An edge has
  /// length 1.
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
  std::vector<double> weights;  ///< of the Gauss points, which sum to 1
  std::unique_ptr<CellOperations<dim>> operations;

  struct SidePoint {
    double weight;
    Shapes<dim> velocity;
    Shapes<dim> pressure;
  };
  struct Side {
    Tensor<1, dim> normal;          ///< outward; one over the cell's depth
    std::vector<SidePoint> points;  ///< whose weights sum to 1
  };
  std::vector<Side> sides;

  // Each element's shapes at the velocity's nodes, and the velocity's at the pressure's.
  std::vector<Shapes<dim>> velocity_at_nodes = velocity.shapes_at(velocity.nodes);
  std::vector<Shapes<dim>> pressure_at_nodes = pressure.shapes_at(velocity.nodes);
  std::vector<Shapes<dim>> linear_at_nodes = linear.shapes_at(velocity.nodes);
  std::vector<Shapes<dim>> velocity_at_pressure_nodes = velocity.shapes_at(pressure.nodes);
};

}  // namespace efflux
