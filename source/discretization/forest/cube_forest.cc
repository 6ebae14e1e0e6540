#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/discretization/elements/element.h>
#include <efflux/discretization/forest/cube_forest.h>

#include <deal.II/distributed/cell_data_transfer.templates.h>
#include <deal.II/distributed/tria.h>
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

/// 2 if the last counts of refined cells are those along a line, 4 on a surface, and otherwise 1.
double steady_growth(const std::vector<double>& counts) {
  const std::size_t n = counts.size();
  if (n < 4 || counts.back() < 1000) {
    return 1;
  }
  const double least = std::min({counts[n - 1] / counts[n - 2], counts[n - 2] / counts[n - 3],
                                 counts[n - 3] / counts[n - 4]});
  return least > 3.8 ? 4 : least > 1.9 ? 2 : 1;
}

}  // namespace

template <int dim>
CubeForest<dim>::CubeForest(const CoarseMesh& mesh, const std::vector<PeriodicPair>& periodic,
                            const Refinement<dim>& refinement)
    : Forest<dim>(mesh, periodic) {
  triangulation_ =
      std::make_unique<dealii::parallel::distributed::Triangulation<dim>>(MPI_COMM_WORLD);
  create_coarse_cells();
  join_periodic_faces();
  triangulation_->refine_global(refinement.global);
  if (!refinement.near_patches.empty() || refinement.where_positive) {
    refine_locally(refinement);
  }
}

template <int dim>
void CubeForest<dim>::create_coarse_cells() {
  std::vector<dealii::CellData<dim>> cells(coarse_mesh.cells.size());
  for (std::size_t c = 0; c < cells.size(); ++c) {
    std::copy_n(coarse_mesh.cells[c].vertices.begin(), 1U << dim, cells[c].vertices.begin());
  }
  const std::vector<Point<dim>> vertices = this->unit_vertices();
  try {
    dealii::GridTools::consistently_order_cells(cells);
    triangulation_->create_triangulation(vertices, cells, {});
  } catch (const dealii::ExceptionBase&) {
    this->refuse_cells();
  }

  for (std::size_t c = 0; c < cells.size(); ++c) {
    const auto& original = coarse_mesh.cells[c].vertices;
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
void CubeForest<dim>::join_periodic_faces() {
  if (this->periodic_pairs.empty()) {
    return;
  }
  std::vector<dealii::GridTools::PeriodicFacePair<Cell>> joined;
  for (const PeriodicPair& pair : this->periodic_pairs) {
    const Tensor<1, dim> shift = to_point<dim>(pair.shift) / this->scale();
    for (const auto& faces : pair.faces) {
      auto& ends = joined.emplace_back();
      for (const unsigned end : {0, 1}) {
        ends.cell[end] = Cell(triangulation_.get(), 0, faces[end].cell);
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
  triangulation_->add_periodicity(joined);
}

template <int dim>
void CubeForest<dim>::refine_locally(const Refinement<dim>& refinement) {
  const std::vector<unsigned>& patches = refinement.near_patches;
  const auto is_inside = [&](const Point<dim>& x) {
    return refinement.where_positive && refinement.where_positive(x, 0) > 0;
  };
  const std::vector<Point<dim>> samples =
      Element<dim>(2, false).nodes;  // the same mesh at any degree
  std::vector<double> flagged;       // in each pass
  for (unsigned pass = 0; pass < refinement.local; ++pass) {
    const double passes_left = refinement.local - pass;
    double forecast = 0;
    double n_flagged = 0;
    for (const Cell& cell : this->owned_cells()) {
      const auto nodes = positions(cell, samples);
      const unsigned n_inside = std::count_if(nodes.begin(), nodes.end(), is_inside);
      bool touches = false;
      for (unsigned side = 0; side < 2 * dim; ++side) {
        touches |= std::count(patches.begin(), patches.end(), patch(cell, side)) > 0;
      }
      if (n_inside > 0 || touches) {
        cell->set_refine_flag();
        ++n_flagged;
      }
      // Descendants fill a cell that is inside, and line one that touches the boundary.
      const double filling = std::pow(1U << dim, n_inside == nodes.size() ? passes_left : 1);
      const double lining = touches ? 2 * std::pow(1U << (dim - 1), passes_left) : 0;
      forecast += n_inside > 0 || touches ? std::max(filling, lining) : 1;
    }
    forecast = ranks::sum(forecast);
    if (forecast == triangulation_->n_global_active_cells()) {
      return;
    }
    flagged.push_back(ranks::sum(n_flagged));
    refinement.check_size(
        std::max(forecast,
                 flagged.back() * std::pow(steady_growth(flagged), passes_left - 1) * (1U << dim)),
        true);
    if (triangulation_->n_global_levels() > deepest_level<dim>) {
      throw InputError(coarse_mesh.source + ": Mesh/Local refinements: a cell can be halved " +
                       std::to_string(deepest_level<dim>) + " times at most");
    }
    triangulation_->execute_coarsening_and_refinement();
  }
}

template <int dim>
void CubeForest<dim>::adapt(const Marks& marks, CellCargo* cargo) {
  for (const Cell& cell : this->owned_cells()) {
    if (const auto mark = marks.find(key(cell)); mark != marks.end()) {
      mark->second == Mark::refine ? cell->set_refine_flag() : cell->set_coarsen_flag();
    }
  }
  if (cargo == nullptr) {
    triangulation_->execute_coarsening_and_refinement();
    return;
  }

  using Values = CellCargo::Values;
  auto& forest = dynamic_cast<dealii::parallel::distributed::Triangulation<dim>&>(*triangulation_);
  dealii::parallel::distributed::CellDataTransfer<dim, dim, std::vector<Values>> transfer(
      forest, false, [&](const Cell&, const Values& parent) { return cargo->to_children(parent); },
      [&](const Cell&, const std::vector<Values>& children) { return cargo->to_parent(children); });
  std::vector<Values> before(forest.n_active_cells());
  for (const Cell& cell : this->owned_cells()) {
    before[cell->active_cell_index()] = std::move(cargo->of_cells.at(key(cell)));
  }
  cargo->of_cells.clear();
  transfer.prepare_for_coarsening_and_refinement(before);
  forest.execute_coarsening_and_refinement();

  std::vector<Values> after(forest.n_active_cells());
  transfer.unpack(after);
  for (const Cell& cell : this->owned_cells()) {
    cargo->of_cells[key(cell)] = std::move(after[cell->active_cell_index()]);
  }
}

template <int dim>
CellKey CubeForest<dim>::key(const Cell& cell) const {
  if (cell->level() == 0) {
    return {static_cast<std::uint64_t>(cell->index()), 1};
  }
  const auto [coarse, path] = key(cell->parent());
  return {coarse, (path << dim) + cell->parent()->child_iterator_to_index(cell)};
}

template <int dim>
std::vector<Point<dim>> CubeForest<dim>::positions(const Cell& cell,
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
    found.push_back(to_point<dim>(coarse_mesh.chart(coarse, in_coarse)));
  }
  return found;
}

template <int dim>
int CubeForest<dim>::patch(const Cell& cell, unsigned side) const {
  // Not at_boundary(): a thin wall of one face has the same vertices on both sides.
  const auto [coarse, path] = key(cell);
  for (int up = 0; up < cell->level(); ++up) {
    if ((path >> (up * dim + side / 2) & 1U) != side % 2) {
      return CoarseMesh::interior;
    }
  }
  return coarse_mesh.cells[coarse].patch[coarse_side(coarse, side)];
}

template <int dim>
unsigned CubeForest<dim>::coarse_side(std::size_t coarse_cell, unsigned side) const {
  const Turn& turn = turns_[coarse_cell];
  return 2 * turn.axis[side / 2] + (turn.reversed[side / 2] ? 1 - side % 2 : side % 2);
}

template class CubeForest<2>;
template class CubeForest<3>;

}  // namespace efflux
