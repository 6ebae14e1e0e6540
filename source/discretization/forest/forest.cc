#include <efflux/base/error.h>
#include <efflux/discretization/forest/cube_forest.h>
#include <efflux/discretization/forest/simplex_forest.h>

#include <deal.II/base/bounding_box.h>

namespace efflux {

template <int dim>
std::vector<Point<dim>> Forest<dim>::unit_vertices() {
  const CellKind kind = kind_of(coarse_mesh);
  std::vector<Point<dim>> vertices(coarse_mesh.n_vertices);
  for (std::size_t c = 0; c < coarse_mesh.cells.size(); ++c) {
    for (unsigned v = 0; v < kind.n_vertices(); ++v) {
      vertices[coarse_mesh.cells[c].vertices[v]] =
          to_point<dim>(coarse_mesh.chart(c, kind.vertex(v)));
    }
  }
  const auto [lower, upper] = dealii::BoundingBox<dim>(vertices).get_boundary_points();
  origin_ = lower;
  scale_ = upper.distance(lower);
  for (Point<dim>& vertex : vertices) {
    vertex = Point<dim>((vertex - origin_) / scale_);
  }
  for (const PeriodicPair& pair : periodic_pairs) {
    for (const auto& [vertex, copy] : pair.vertices) {
      vertices[copy] = vertices[vertex] + to_point<dim>(pair.shift) / scale_;
    }
  }
  return vertices;
}

template <int dim>
void Forest<dim>::refuse_cells() const {
  throw InputError(coarse_mesh.source + ": the cells do not form a valid mesh");
}

template <int dim>
auto Forest<dim>::owned_cells() const -> std::vector<Cell> {
  std::vector<Cell> cells;
  for (const auto& cell : triangulation_->active_cell_iterators()) {
    if (cell->is_locally_owned()) {
      cells.push_back(cell);
    }
  }
  return cells;
}

template <int dim>
std::vector<CellKey> Forest<dim>::owned_keys() const {
  std::vector<CellKey> keys;
  for (const Cell& cell : owned_cells()) {
    keys.push_back(key(cell));
  }
  return keys;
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
std::shared_ptr<Forest<dim>> grow_forest(const CoarseMesh& mesh,
                                         const std::vector<PeriodicPair>& periodic,
                                         const Refinement<dim>& refinement) {
  refinement.check_size(mesh.cells.size() * std::pow(1U << dim, refinement.global), false);
  if (mesh.is_simplicial) {
    return std::make_shared<SimplexForest<dim>>(mesh, periodic, refinement.global);
  }
  return std::make_shared<CubeForest<dim>>(mesh, periodic, refinement);
}

template class Forest<2>;
template class Forest<3>;
template std::shared_ptr<Forest<2>> grow_forest(const CoarseMesh&, const std::vector<PeriodicPair>&,
                                                const Refinement<2>&);
template std::shared_ptr<Forest<3>> grow_forest(const CoarseMesh&, const std::vector<PeriodicPair>&,
                                                const Refinement<3>&);

}  // namespace efflux
