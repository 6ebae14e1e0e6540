#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/discretization/element.h>
#include <efflux/discretization/forest.h>

#include <deal.II/base/bounding_box.h>
#include <deal.II/grid/grid_tools.h>

#include <algorithm>
#include <cmath>

namespace efflux {
namespace {

/// Sets how one periodic face is turned against the other. False if they do not match.
template <typename FacePair, int dim>
bool orient(FacePair& ends, unsigned axis, const Tensor<1, dim>& shift) {
  const auto first = ends.cell[0]->face(ends.face_idx[0]);
  const auto second = ends.cell[1]->face(ends.face_idx[1]);
#if DEAL_II_VERSION_GTE(9, 6, 0)
  const auto found = dealii::GridTools::orthogonal_equality(first, second, axis, shift);
  ends.orientation = found.value_or(0);
  return found.has_value();
#else
  return dealii::GridTools::orthogonal_equality(ends.orientation, first, second, axis, shift);
#endif
}

}  // namespace

template <int dim>
Forest<dim>::Forest(const CoarseMesh& mesh, const std::vector<PeriodicPair>& periodic,
                    const Refinement<dim>& refinement)
    : mesh_(mesh), periodic_(periodic) {
  refinement.check_size(mesh.cells.size() * std::pow(1U << dim, refinement.global), false);
  create_coarse_cells();
  join_periodic_faces();
  triangulation_.refine_global(refinement.global);
  if (!refinement.near_patches.empty() || refinement.where_positive) {
    refine_locally(refinement);
  }
}

template <int dim>
std::vector<Point<dim>> Forest<dim>::unit_vertices() {
  std::vector<Point<dim>> vertices(mesh_.n_vertices);
  for (std::size_t c = 0; c < mesh_.cells.size(); ++c) {
    for (unsigned v = 0; v < (1U << dim); ++v) {
      vertices[mesh_.cells[c].vertices[v]] = to_point<dim>(
          mesh_.chart(c, to_coordinates(dealii::GeometryInfo<dim>::unit_cell_vertex(v))));
    }
  }
  const auto [lower, upper] = dealii::BoundingBox<dim>(vertices).get_boundary_points();
  origin_ = lower;
  scale_ = upper.distance(lower);
  for (Point<dim>& vertex : vertices) {
    vertex = Point<dim>((vertex - origin_) / scale_);
  }
  for (const PeriodicPair& pair : periodic_) {
    for (const auto& [vertex, copy] : pair.vertices) {
      vertices[copy] = vertices[vertex] + to_point<dim>(pair.shift) / scale_;
    }
  }
  return vertices;
}

template <int dim>
void Forest<dim>::create_coarse_cells() {
  std::vector<dealii::CellData<dim>> cells(mesh_.cells.size());
  for (std::size_t c = 0; c < cells.size(); ++c) {
    std::copy_n(mesh_.cells[c].vertices.begin(), 1U << dim, cells[c].vertices.begin());
  }
  const std::vector<Point<dim>> vertices = unit_vertices();
  try {
    dealii::GridTools::consistently_order_cells(cells);
    triangulation_.create_triangulation(vertices, cells, {});
  } catch (const dealii::ExceptionBase&) {
    throw InputError(mesh_.source + ": the cells do not form a valid mesh");
  }

  for (std::size_t c = 0; c < cells.size(); ++c) {
    const auto& original = mesh_.cells[c].vertices;
    const auto place_of = [&](unsigned v) -> unsigned {
      return std::find(original.begin(), original.end(), cells[c].vertices[v]) - original.begin();
    };
    Turn& turn = turns_.emplace_back();
    for (unsigned d = 0; d < dim; ++d) {
      const unsigned bit = place_of(0) ^ place_of(1U << d);
      turn.axis[d] = bit / 2;
      turn.reversed[d] = (place_of(0) & bit) != 0;
    }
  }
}

template <int dim>
void Forest<dim>::join_periodic_faces() {
  if (periodic_.empty()) {
    return;
  }
  std::vector<dealii::GridTools::PeriodicFacePair<Cell>> joined;
  for (const PeriodicPair& pair : periodic_) {
    const Tensor<1, dim> shift = to_point<dim>(pair.shift) / scale_;
    for (const auto& faces : pair.faces) {
      auto& ends = joined.emplace_back();
      for (const unsigned end : {0, 1}) {
        ends.cell[end] = Cell(&triangulation_, 0, faces[end].cell);
        for (ends.face_idx[end] = 0;
             coarse_side(faces[end].cell, ends.face_idx[end]) != faces[end].side;) {
          ++ends.face_idx[end];
        }
      }
      // deal.II compares the vertices as seen along an axis, so the faces must not be seen edge on.
      const auto face = ends.cell[0]->face(ends.face_idx[0]);
      Tensor<1, dim> normal;
      if constexpr (dim == 2) {
        normal = cross_product_2d(face->vertex(1) - face->vertex(0));
      } else {
        normal =
            cross_product_3d(face->vertex(3) - face->vertex(0), face->vertex(2) - face->vertex(1));
      }
      int axis = 0;
      for (int d = 1; d < dim; ++d) {
        axis = std::abs(normal[d]) > std::abs(normal[axis]) ? d : axis;
      }
      if (!orient(ends, axis, shift)) {
        throw InputError(pair.origin + ": the periodic boundaries do not agree where they meet");
      }
    }
  }
  triangulation_.add_periodicity(joined);
}

template <int dim>
void Forest<dim>::refine_locally(const Refinement<dim>& refinement) {
  constexpr unsigned deepest_level = dim == 2 ? 28 : 17;  // p4est's limit
  const std::vector<unsigned>& patches = refinement.near_patches;
  const auto is_inside = [&](const Point<dim>& x) {
    return refinement.where_positive && refinement.where_positive(x, 0) > 0;
  };
  const std::vector<Point<dim>> samples = Element<dim>(2).nodes;  // the same mesh at any degree
  for (unsigned pass = 0; pass < refinement.local; ++pass) {
    const double passes_left = refinement.local - pass;
    double forecast = 0;
    for (const Cell& cell : owned_cells()) {
      const auto nodes = positions(cell, samples);
      const unsigned n_inside = std::count_if(nodes.begin(), nodes.end(), is_inside);
      bool touches = false;
      for (unsigned side = 0; side < 2 * dim; ++side) {
        touches |= std::count(patches.begin(), patches.end(), patch(cell, side)) > 0;
      }
      if (n_inside > 0 || touches) {
        cell->set_refine_flag();
      }
      // Descendants fill a cell that is inside, and line one that touches the boundary.
      const double filling = std::pow(1U << dim, n_inside == nodes.size() ? passes_left : 1);
      const double lining = touches ? 2 * std::pow(1U << (dim - 1), passes_left) : 0;
      forecast += n_inside > 0 || touches ? std::max(filling, lining) : 1;
    }
    forecast = ranks::sum(forecast);
    if (forecast == triangulation_.n_global_active_cells()) {
      return;
    }
    refinement.check_size(forecast, true);
    if (triangulation_.n_global_levels() > deepest_level) {
      throw InputError(mesh_.source + ": Mesh/Local refinements: a cell can be halved " +
                       std::to_string(deepest_level) + " times at most");
    }
    triangulation_.execute_coarsening_and_refinement();
  }
}

template <int dim>
auto Forest<dim>::owned_cells() const -> std::vector<Cell> {
  std::vector<Cell> cells;
  for (const auto& cell : triangulation_.active_cell_iterators()) {
    if (cell->is_locally_owned()) {
      cells.push_back(cell);
    }
  }
  return cells;
}

template <int dim>
CellKey Forest<dim>::key(const Cell& cell) const {
  if (cell->level() == 0) {
    return {static_cast<std::uint64_t>(cell->index()), 1};
  }
  const auto [coarse, path] = key(cell->parent());
  return {coarse, (path << dim) + cell->parent()->child_iterator_to_index(cell)};
}

template <int dim>
std::vector<Point<dim>> Forest<dim>::positions(const Cell& cell,
                                               const std::vector<Point<dim>>& unit) const {
  const auto [coarse, path] = key(cell);
  Point<dim> origin;  // in widths of this cell
  for (int up = 0; up < cell->level(); ++up) {
    for (unsigned d = 0; d < dim; ++d) {
      origin[d] += ((path >> (up * dim + d)) & 1U) << up;
    }
  }
  const Turn& turn = turns_[coarse];
  std::vector<Point<dim>> found;
  found.reserve(unit.size());
  for (const Point<dim>& point : unit) {
    Coordinates in_coarse{};
    for (unsigned d = 0; d < dim; ++d) {
      const double s = std::ldexp(origin[d] + point[d], -cell->level());
      in_coarse[turn.axis[d]] = turn.reversed[d] ? 1 - s : s;
    }
    found.push_back(to_point<dim>(mesh_.chart(coarse, in_coarse)));
  }
  return found;
}

template <int dim>
std::vector<Point<dim>> Forest<dim>::straight_vertices(const Cell& cell) const {
  std::vector<Point<dim>> vertices;
  for (const unsigned v : cell->vertex_indices()) {
    vertices.push_back(origin_ + scale_ * cell->vertex(v));
  }
  return vertices;
}

template <int dim>
int Forest<dim>::patch(const Cell& cell, unsigned side) const {
  if (!cell->at_boundary(side)) {
    return CoarseMesh::interior;
  }
  const std::size_t coarse = key(cell)[0];
  return mesh_.cells[coarse].patch[coarse_side(coarse, side)];
}

template <int dim>
unsigned Forest<dim>::coarse_side(std::size_t coarse_cell, unsigned side) const {
  const Turn& turn = turns_[coarse_cell];
  return 2 * turn.axis[side / 2] + (turn.reversed[side / 2] ? 1 - side % 2 : side % 2);
}

template <int dim>
std::shared_ptr<Forest<dim>> grow_forest(const CoarseMesh& mesh,
                                         const std::vector<PeriodicPair>& periodic,
                                         const Refinement<dim>& refinement) {
  return std::make_shared<Forest<dim>>(mesh, periodic, refinement);
}

template class Forest<2>;
template class Forest<3>;
template std::shared_ptr<Forest<2>> grow_forest(const CoarseMesh&, const std::vector<PeriodicPair>&,
                                                const Refinement<2>&);
template std::shared_ptr<Forest<3>> grow_forest(const CoarseMesh&, const std::vector<PeriodicPair>&,
                                                const Refinement<3>&);

}  // namespace efflux
