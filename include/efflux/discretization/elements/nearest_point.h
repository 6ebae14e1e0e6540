#pragma once

#include <efflux/discretization/elements/element.h>

#include <numeric>

namespace efflux {

/// A point of a cell in reference coordinates, and its distance in space from a target.
template <int dim>
struct NearestPoint {
  double distance = HUGE_VAL;
  Point<dim> unit;
};

/// Moves a point that lies outside the unit cell onto its boundary.
template <int dim>
Point<dim> into_unit_cell(Point<dim> unit, bool is_simplex) {
  for (unsigned d = 0; d < dim; ++d) {
    unit[d] = std::clamp(unit[d], 0.0, 1.0);
  }
  return is_simplex ? unit / std::max(1.0, std::reduce(&unit[0], &unit[0] + dim)) : unit;
}

/// Finds the reference coordinates of `target` in a cell, by Newton's method from the guess `unit`.
/// `positions` holds the nodes' coordinates. The iterates are kept inside the cell and the best is
/// returned, so for a target outside the cell the result is near, but need not be the nearest
/// point.
template <int dim>
NearestPoint<dim> nearest_in_cell(const Element<dim>& element, const Vector& positions,
                                  const unsigned* nodes, const Point<dim>& target,
                                  Point<dim> unit) {
  NearestPoint<dim> best;
  for (unsigned iteration = 0; iteration < 20; ++iteration) {
    const Shapes<dim> shapes = element.shapes_at(unit);
    const Tensor<1, dim> miss = Tensor<1, dim>(target) - shapes.vector(positions, nodes);
    if (miss.norm() < best.distance) {
      best = {miss.norm(), unit};
    }
    const Point<dim> previous = unit;
    unit = into_unit_cell(unit + invert(shapes.vector_unit_gradient(positions, nodes)) * miss,
                          element.is_simplex());
    if (!(unit.distance(previous) > 1e-13)) {
      break;
    }
  }
  return best;
}

}  // namespace efflux
