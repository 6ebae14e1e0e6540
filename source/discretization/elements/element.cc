#include <efflux/discretization/elements/element.h>
#include <efflux/discretization/elements/simplex_programs.h>
#include <efflux/mesh/cell_kind.h>
#include <efflux/problem/fields.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>

#include <cmath>
#include <numeric>

namespace efflux {
namespace {

#if DEAL_II_VERSION_GTE(9, 6, 0)
template <int dim>
std::shared_ptr<dealii::FiniteElement<dim>> cubic_simplex() {
  return std::make_shared<dealii::FE_SimplexP<dim>>(3);
}
#else
/// deal.II has this element only from release 9.6 on.
template <int dim>
class CubicSimplex : public dealii::FE_SimplexPoly<dim> {
 public:
  using dealii::FE_SimplexPoly<dim>::FE_SimplexPoly;

  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override {
    return std::make_unique<CubicSimplex>(*this);
  }
  std::string get_name() const override { return "CubicSimplex"; }
};

template <int dim>
std::shared_ptr<dealii::FiniteElement<dim>> cubic_simplex() {
  const dealii::ReferenceCell cell = dealii::ReferenceCells::get_simplex<dim>();
  const auto l = dealii::BarycentricPolynomial<dim>::monomial;
  const auto x = [&](unsigned v) { return cell.vertex<dim>(v); };
  std::vector<dealii::BarycentricPolynomial<dim>> shapes;
  std::vector<Point<dim>> nodes;
  for (const unsigned v : cell.vertex_indices()) {
    shapes.push_back(0.5 * l(v) * (3 * l(v) - 1) * (3 * l(v) - 2));
    nodes.push_back(x(v));
  }
  for (const unsigned edge : cell.line_indices()) {
    const auto [a, b] = SimplexPrograms<dim>::edges[edge];
    for (const unsigned nearer : {a, b}) {
      shapes.push_back(4.5 * l(a) * l(b) * (3 * l(nearer) - 1));
      nodes.push_back((x(a) + x(b) + x(nearer)) / 3);
    }
  }
  for (unsigned triangle = 0; triangle < (dim == 2 ? 1 : 4); ++triangle) {
    const auto v = [&](unsigned i) {
      return dim == 2 ? i : cell.face_to_cell_vertices(triangle, i, 1);
    };
    shapes.push_back(27 * l(v(0)) * l(v(1)) * l(v(2)));
    nodes.push_back((x(v(0)) + x(v(1)) + x(v(2))) / 3);
  }
  std::vector<unsigned> per_object{1, 2, 1};
  per_object.resize(dim + 1);
  return std::make_shared<CubicSimplex<dim>>(
      dealii::BarycentricPolynomials<dim>(shapes),
      dealii::FiniteElementData<dim>(per_object, cell, 1, 3, dealii::FiniteElementData<dim>::H1),
      nodes, std::vector<std::vector<Point<dim - 1>>>(1), dealii::FullMatrix<double>());
}
#endif

/// A corner at each vertex, and what is left in the middle.
std::vector<std::vector<unsigned>> quadratic_sub_simplices(unsigned dim) {
  if (dim == 2) {
    return {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {3, 4, 5}};
  }
  return {{0, 4, 6, 7}, {4, 1, 5, 8}, {6, 5, 2, 9}, {7, 8, 9, 3},
          {6, 8, 4, 5}, {6, 8, 5, 9}, {6, 8, 9, 7}, {6, 8, 7, 4}};
}

}  // namespace

template <int dim>
Element<dim>::Element(unsigned of_degree, bool is_simplex) : degree(of_degree) {
  if (is_simplex) {
    fe_ = degree == 3 ? cubic_simplex<dim>() : std::make_shared<dealii::FE_SimplexP<dim>>(degree);
    if (degree == 2) {
      sub_cells = quadratic_sub_simplices(dim);
    }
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
