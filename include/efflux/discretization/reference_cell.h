#pragma once

#include <efflux/discretization/cell_operations.h>
#include <efflux/discretization/element.h>

namespace efflux {

/// All that depends on the kind of cell and on the degree: the Taylor-Hood elements, the Gauss
/// rules, and the operations between them. The rest of the code reads its sizes from here.
template <int dim>
struct ReferenceCell {
  explicit ReferenceCell(unsigned velocity_degree);

  const Element<dim>& element(Basis basis) const {
    return basis == Basis::velocity ? velocity : pressure;
  }

  /// Rules of thumb are written for degree 2. They count a cell as this many along each axis.
  double subdivisions() const { return degree / 2.0; }

  unsigned degree;
  Element<dim> velocity{degree};  ///< also of the geometry
  Element<dim> pressure{degree - 1};
  Element<dim> linear{1};
  Point<dim> centre;
  std::vector<double> weights;  ///< of the Gauss points, which sum to 1
  std::unique_ptr<CellOperations<dim>> operations;

  struct SidePoint {
    double weight;
    Shapes<dim> velocity;
    Shapes<dim> pressure;
  };
  struct Side {
    Tensor<1, dim> normal;
    std::vector<SidePoint> points;
  };
  std::vector<Side> sides;

  // Each element's shapes at the velocity's nodes, and the velocity's at the pressure's.
  std::vector<Shapes<dim>> velocity_at_nodes = velocity.shapes_at(velocity.nodes);
  std::vector<Shapes<dim>> pressure_at_nodes = pressure.shapes_at(velocity.nodes);
  std::vector<Shapes<dim>> linear_at_nodes = linear.shapes_at(velocity.nodes);
  std::vector<Shapes<dim>> velocity_at_pressure_nodes = velocity.shapes_at(pressure.nodes);
};

}  // namespace efflux
