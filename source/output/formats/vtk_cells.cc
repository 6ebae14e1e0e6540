#include <efflux/output/formats/vtk_cells.h>

namespace efflux {

template <int dim>
std::vector<Point<dim>> vtk_points(unsigned degree) {
  // Each of these parts is named by its middle, among 3^dim points counted with x fastest.
  const std::vector<unsigned> parts =
      dim == 1   ? std::vector<unsigned>{0, 2, 1}
      : dim == 2 ? std::vector<unsigned>{0, 2, 8, 6, 1, 5, 7, 3, 4}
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

namespace {

/// Returns Lagrange cells that each have their own copy of their points. Above degree 2, VTK's
/// equidistant points are not the Gauss-Lobatto nodes, so values are interpolated.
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

/// Where the points of a VTK face lie in the unit cell.
template <int dim>
std::vector<Point<dim>> side_points(const ReferenceCell<dim>& reference, unsigned side) {
  const std::vector<unsigned>& vertices = reference.linear.on_side[side];
  Point<dim> origin = reference.linear.nodes[vertices[0]];
  Tensor<2, dim> frame;  // the normal, and then the face's axes
  frame[0] = reference.sides[side].normal;
  for (unsigned d = 1; d < dim; ++d) {
    frame[d] = reference.linear.nodes[vertices[d]] - origin;
  }
  if (determinant(frame) < 0) {
    if constexpr (dim == 2) {
      origin += std::exchange(frame[1], -frame[1]);
    } else {
      std::swap(frame[1], frame[2]);
    }
  }
  std::vector<Point<dim - 1>> on_face = vtk_points<dim - 1>(reference.degree);
  if constexpr (dim == 3) {
    on_face = reference.kind.is_simplex ? Element<2>(2, true).nodes : on_face;
  }
  std::vector<Point<dim>> points(on_face.size(), origin);
  for (unsigned i = 0; i < points.size(); ++i) {
    for (unsigned d = 1; d < dim; ++d) {
      points[i] += on_face[i][d - 1] * frame[d];
    }
  }
  return points;
}

}  // namespace

template <int dim>
VtkCells vtk_faces(const Space<dim>& space, const std::vector<const BoundaryFace<dim>*>& faces) {
  const ReferenceCell<dim>& reference = space.reference;
  std::vector<std::vector<Shapes<dim>>> on_sides;
  for (unsigned side = 0; side < reference.sides.size(); ++side) {
    on_sides.push_back(reference.velocity.shapes_at(side_points(reference, side)));
  }
  const std::uint8_t type = reference.kind.is_simplex ? (dim == 2 ? 21 : 22) : (dim == 2 ? 68 : 70);
  VtkCells cells{type, static_cast<unsigned>(on_sides[0].size()), {}, {}, {}};
  std::map<decltype(cells.terms), std::int32_t> points;
  for (const BoundaryFace<dim>* face : faces) {
    for (const Shapes<dim>& shapes : on_sides[face->side]) {
      decltype(cells.terms) terms;
      for (unsigned i = 0; i < face->nodes.size(); ++i) {
        if (const double weight = shapes.value[face->in_cell[i]]; weight != 0) {
          terms.emplace_back(face->nodes[i], weight);
        }
      }
      const auto [found, is_new] = points.emplace(terms, cells.ends.size());
      cells.connectivity.push_back(found->second);
      if (is_new) {
        cells.terms.insert(cells.terms.end(), terms.begin(), terms.end());
        cells.ends.push_back(cells.terms.size());
      }
    }
  }
  return cells;
}

template <int dim>
VtkCells vtk_cells(const Space<dim>& space) {
  return space.reference.kind.is_simplex ? quadratic_simplices(space) : lagrange_cells(space);
}

template std::vector<Point<2>> vtk_points(unsigned);
template std::vector<Point<3>> vtk_points(unsigned);
template VtkCells vtk_faces(const Space<2>&, const std::vector<const BoundaryFace<2>*>&);
template VtkCells vtk_faces(const Space<3>&, const std::vector<const BoundaryFace<3>*>&);
template VtkCells vtk_cells(const Space<2>&);
template VtkCells vtk_cells(const Space<3>&);

}  // namespace efflux
