#include <efflux/output/vtk_cells.h>

namespace efflux {
namespace {

/// VTK's Lagrange cell: equidistant points on the vertices, then the edges, the faces and the
/// inside.
template <int dim>
std::vector<Point<dim>> vtk_points(unsigned degree) {
  // Each of these parts is named by its middle, among 3^dim points counted with x fastest.
  const std::vector<unsigned> parts =
      dim == 2 ? std::vector<unsigned>{0, 2, 8, 6, 1, 5, 7, 3, 4}
               : std::vector<unsigned>{0,  2,  8, 6,  18, 20, 26, 24, 1,  5,  7, 3,  19, 23,
                                       25, 21, 9, 11, 15, 17, 12, 14, 10, 16, 4, 22, 13};
  std::vector<Point<dim>> points;
  for (const unsigned part : parts) {
    for (unsigned i = 0; i < power(degree + 1, dim); ++i) {
      Point<dim> point;
      unsigned its_part = 0;
      for (unsigned d = 0; d < dim; ++d) {
        const unsigned tick = i / power(degree + 1, d) % (degree + 1);
        point[d] = 1.0 * tick / degree;
        its_part += power(3, d) * (tick == 0 ? 0 : tick < degree ? 1 : 2);
      }
      if (its_part == part) {
        points.push_back(point);
      }
    }
  }
  return points;
}

/// Each has its own copy of its points, which lie between the nodes above degree 2.
template <int dim>
VtkCells lagrange_cells(const Space<dim>& space) {
  const Nodes& nodes = space.velocity_nodes;
  const auto at_points =
      space.reference.velocity.shapes_at(vtk_points<dim>(space.reference.degree));
  std::vector<std::vector<unsigned>> counting(nodes.per_cell);
  for (unsigned k = 0; k < nodes.per_cell * nodes.per_cell; ++k) {
    if (at_points[k / nodes.per_cell].value[k % nodes.per_cell] != 0) {
      counting[k / nodes.per_cell].push_back(k % nodes.per_cell);
    }
  }
  VtkCells cells{dim == 2 ? 70 : 72, nodes.per_cell, {}, {}, {}};
  for (std::size_t k = 0; k < nodes.in_cells.size(); ++k) {
    for (const unsigned i : counting[k % nodes.per_cell]) {
      cells.terms.emplace_back(nodes.of_cell(k / nodes.per_cell)[i],
                               at_points[k % nodes.per_cell].value[i]);
    }
    cells.connectivity.push_back(k);
    cells.ends.push_back(cells.terms.size());
  }
  return cells;
}

/// VTK's quadratic triangle and tetrahedron have deal.II's nodes, in its order.
template <int dim>
VtkCells quadratic_simplices(const Space<dim>& space) {
  const Nodes& nodes = space.velocity_nodes;
  VtkCells cells{
      dim == 2 ? 22 : 24, nodes.per_cell, {nodes.in_cells.begin(), nodes.in_cells.end()}, {}, {}};
  for (unsigned node = 0; node < nodes.n_local; ++node) {
    cells.terms.emplace_back(node, 1);
    cells.ends.push_back(node + 1);
  }
  return cells;
}

}  // namespace

template <int dim>
VtkCells vtk_cells(const Space<dim>& space) {
  return space.reference.kind.is_simplex ? quadratic_simplices(space) : lagrange_cells(space);
}

template VtkCells vtk_cells(const Space<2>&);
template VtkCells vtk_cells(const Space<3>&);

}  // namespace efflux
