#include <efflux/discretization/reference_cell.h>

#include <deal.II/base/quadrature_lib.h>

namespace efflux {

template <int dim>
ReferenceCell<dim>::ReferenceCell(unsigned velocity_degree)
    : degree(velocity_degree),
      weights(dealii::QGauss<dim>(degree + 1).get_weights()),
      operations(tensor_product_operations<dim>(degree)),
      sides(velocity.on_side.size()) {
  for (const Point<dim>& vertex : linear.nodes) {
    centre += vertex / linear.size();
  }
  const dealii::QGauss<dim - 1> on_side(degree + 1);
  for (unsigned side = 0; side < sides.size(); ++side) {
    sides[side].normal[side / 2] = side % 2 == 0 ? -1 : 1;
    for (unsigned q = 0; q < on_side.size(); ++q) {
      Point<dim> unit;
      for (unsigned d = 0, along = 0; d < dim; ++d) {
        unit[d] = d == side / 2 ? side % 2 : on_side.point(q)[along++];
      }
      sides[side].points.push_back(
          {on_side.weight(q), velocity.shapes_at(unit), pressure.shapes_at(unit)});
    }
  }
}

template struct ReferenceCell<2>;
template struct ReferenceCell<3>;

}  // namespace efflux
