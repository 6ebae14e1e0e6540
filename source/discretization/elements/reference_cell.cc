#include <efflux/discretization/elements/reference_cell.h>
#include <efflux/problem/fields.h>

#include <deal.II/base/quadrature_lib.h>

namespace efflux {
namespace {

/// Returns a quadrature rule that is exact to the order 2 * degree + 1, with weights that sum to 1.
template <int dim>
dealii::Quadrature<dim> gauss_rule(unsigned degree, bool is_simplex) {
  if (!is_simplex || dim == 1) {
    return dealii::QGauss<dim>(degree + 1);
  }
  const dealii::QWitherdenVincentSimplex<dim> rule(degree + 1);
  std::vector<double> weights = rule.get_weights();
  for (double& weight : weights) {
    weight *= CellKind{dim, true}.per_cube();
  }
  return {rule.get_points(), weights};
}

}  // namespace

template <int dim>
ReferenceCell<dim>::ReferenceCell(unsigned velocity_degree, bool is_simplex)
    : kind{dim, is_simplex}, degree(velocity_degree), sides(kind.n_sides()) {
  if (is_simplex && degree == 2) {
    weights = simplex_weights<dim>();
    operations = simplex_operations<dim>();
  } else {
    const dealii::Quadrature<dim> rule = gauss_rule<dim>(degree, is_simplex);
    weights = rule.get_weights();
    operations =
        is_simplex ? cubic_simplex_operations(rule) : tensor_product_operations<dim>(degree);
  }
  for (const Point<dim>& vertex : linear.nodes) {
    centre += vertex / linear.size();
  }
  const dealii::Quadrature<dim - 1> on_side = gauss_rule<dim - 1>(degree, is_simplex);
  for (unsigned side = 0; side < sides.size(); ++side) {
    for (unsigned d = 0; d < dim; ++d) {
      sides[side].normal[d] =
          kind.depth({}, side) - kind.depth(to_coordinates(Point<dim>::unit_vector(d)), side);
    }
    const auto vertex = [&](unsigned i) { return linear.nodes[linear.on_side[side][i]]; };
    for (unsigned q = 0; q < on_side.size(); ++q) {
      Point<dim> unit = vertex(0);
      for (unsigned d = 0; d + 1 < dim; ++d) {
        unit += on_side.point(q)[d] * (vertex(d + 1) - vertex(0));
      }
      sides[side].points.push_back(
          {on_side.weight(q), velocity.shapes_at(unit), pressure.shapes_at(unit)});
    }
  }
}

template struct ReferenceCell<2>;
template struct ReferenceCell<3>;

}  // namespace efflux
