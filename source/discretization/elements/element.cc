#include <efflux/discretization/elements/element.h>
#include <efflux/mesh/cell_kind.h>
#include <efflux/problem/fields.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>

#include <cmath>
#include <numeric>

namespace efflux {

template <int dim>
Element<dim>::Element(unsigned of_degree, bool is_simplex) : degree(of_degree) {
  if (is_simplex) {
    fe_ = std::make_shared<dealii::FE_SimplexP<dim>>(degree);
    in_deal_order.resize(fe_->n_dofs_per_cell());
    std::iota(in_deal_order.begin(), in_deal_order.end(), 0);
  } else {
    const auto element = std::make_shared<dealii::FE_Q<dim>>(degree);
    fe_ = element;
    in_deal_order = element->get_poly_space_numbering_inverse();
  }
  const CellKind kind{dim, is_simplex};
  on_side.resize(kind.n_sides());
  for (unsigned i = 0; i < in_deal_order.size(); ++i) {
    nodes.push_back(fe_->unit_support_point(in_deal_order[i]));
    if (in_deal_order[i] < kind.n_vertices()) {
      at_vertex.push_back(i);
    }
    for (unsigned side = 0; side < on_side.size(); ++side) {
      if (kind.depth(to_coordinates(nodes[i]), side) < 1e-12) {
        on_side[side].push_back(i);
      }
    }
  }
  for (unsigned first = 0; first < size() && !is_simplex; ++first) {
    if (std::all_of(&nodes[first][0], &nodes[first][0] + dim, [](double x) { return x < 1; })) {
      std::vector<unsigned>& vertices = sub_cells.emplace_back();
      for (const unsigned vertex : at_vertex) {
        vertices.push_back(first + vertex / degree);
      }
    }
  }
}

template <int dim>
Shapes<dim> Element<dim>::shapes_at(const Point<dim>& unit) const {
  Shapes<dim> shapes;
  for (const unsigned i : in_deal_order) {
    const double value = fe_->shape_value(i, unit);
    shapes.value.push_back(std::abs(value - std::round(value)) < 1e-14 ? std::round(value) : value);
    shapes.unit_gradient.push_back(fe_->shape_grad(i, unit));
  }
  return shapes;
}

template <int dim>
std::vector<Shapes<dim>> Element<dim>::shapes_at(const std::vector<Point<dim>>& points) const {
  std::vector<Shapes<dim>> table;
  table.reserve(points.size());
  for (const Point<dim>& unit : points) {
    table.push_back(shapes_at(unit));
  }
  return table;
}

template class Element<2>;
template class Element<3>;

}  // namespace efflux
