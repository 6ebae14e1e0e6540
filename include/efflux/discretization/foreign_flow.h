#pragma once

#include <efflux/discretization/interpolated_flow.h>
#include <efflux/discretization/space.h>

#include <deal.II/base/bounding_box.h>

namespace efflux {

/// A flow on the cells of another mesh or degree, on its way to a space. Each rank is offered all
/// cells, and keeps those near its own.
template <int dim>
class ForeignFlow {
 public:
  ForeignFlow(const Space<dim>& target, unsigned degree, bool is_simplex);

  const Element<dim> element;

  /// All are at the element's nodes. A scalar that the flow lacks is empty.
  void add_cell(const Vector& positions, const Vector& u, const Vector& p,
                const std::vector<Vector>& scalars);

  /// Collective.
  InterpolatedFlow interpolate() const;

 private:
  struct Cell {
    dealii::BoundingBox<dim> box;
    Point<dim> centre;
    Tensor<2, dim> inverse_jacobian;  ///< there
  };
  struct Place {
    const unsigned* nodes;
    Shapes<dim> shapes;
  };
  static double diameter(const dealii::BoundingBox<dim>& box) {
    return box.get_boundary_points().first.distance(box.get_boundary_points().second);
  }
  template <typename Tree>
  std::optional<Place> locate(const Tree& tree, const Point<dim>& x) const;

  const Space<dim>& target_;
  Point<dim> unit_centre_;
  Shapes<dim> at_centre_;
  std::optional<dealii::BoundingBox<dim>> own_box_;
  std::vector<Cell> cells_;
  std::vector<unsigned> nodes_;  ///< 0, 1, 2, ...: cells share none
  Vector positions_;
  Vector u_;
  Vector p_;
  std::vector<std::optional<Vector>> scalars_;
};

}  // namespace efflux
