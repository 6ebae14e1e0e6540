#include <efflux/base/ranks.h>
#include <efflux/discretization/forest/simplex_forest.h>
#include <efflux/mesh/simplices.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/lac/sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

#include <numeric>

namespace efflux {
namespace {

/// The rank of each cell. Collective.
std::vector<unsigned> partition(const CoarseMesh& mesh) {
  const unsigned n_cells = mesh.cells.size();
  std::vector<unsigned> owners(n_cells);
  if (ranks::count() == 1) {
    return owners;
  }
  if (n_cells < 20 * ranks::count()) {  // too few for a graph partitioner
    for (unsigned cell = 0; cell < n_cells; ++cell) {
      owners[cell] = std::size_t{cell} * ranks::count() / n_cells;
    }
    return owners;
  }
  if (ranks::is_root()) {
    dealii::SparsityPattern graph(n_cells, n_cells, mesh.dimension + 2);
    for (const auto& [a, b] : neighbours(mesh)) {
      graph.add(a, b);
      graph.add(b, a);
    }
    graph.compress();
#ifdef DEAL_II_WITH_METIS
    constexpr auto partitioner = dealii::SparsityTools::Partitioner::metis;
#else
    constexpr auto partitioner = dealii::SparsityTools::Partitioner::zoltan;
#endif
    dealii::SparsityTools::partition(graph, ranks::count(), owners, partitioner);
  }
  MPI_Bcast(owners.data(), n_cells, MPI_UNSIGNED, 0, MPI_COMM_WORLD);
  return owners;
}

/// Cells of a mesh that is being refined, each with its owner.
struct Part {
  CoarseMesh mesh;
  std::vector<Coordinates> vertices;
  std::vector<unsigned> numbers;  ///< in the whole mesh
  std::vector<unsigned> owners;

  /// Leaves this rank's cells, and those that share a vertex with them.
  void trim() {
    const unsigned n_corners = mesh.dimension + 1;
    std::vector<bool> is_ours(vertices.size());
    for (unsigned cell = 0; cell < owners.size(); ++cell) {
      for (unsigned v = 0; v < n_corners && owners[cell] == ranks::mine(); ++v) {
        is_ours[mesh.cells[cell].vertices[v]] = true;
      }
    }
    Part kept;
    std::vector<unsigned> origins;
    std::vector<unsigned> in_kept(vertices.size(), -1);
    for (unsigned cell = 0; cell < owners.size(); ++cell) {
      const auto first = mesh.cells[cell].vertices.begin();
      if (std::none_of(first, first + n_corners, [&](unsigned v) { return is_ours[v]; })) {
        continue;
      }
      CoarseMesh::Cell& copy = kept.mesh.cells.emplace_back(mesh.cells[cell]);
      for (unsigned v = 0; v < n_corners; ++v) {
        if (in_kept[first[v]] == -1U) {
          in_kept[first[v]] = kept.vertices.size();
          kept.vertices.push_back(vertices[first[v]]);
        }
        copy.vertices[v] = in_kept[first[v]];
      }
      origins.push_back(cell);
      kept.numbers.push_back(numbers[cell]);
      kept.owners.push_back(owners[cell]);
    }
    kept.mesh.dimension = mesh.dimension;
    kept.mesh.is_simplicial = true;
    kept.mesh.chart = [origins = std::move(origins), chart = std::move(mesh.chart)](
                          std::size_t cell, const Coordinates& unit) {
      return chart(origins[cell], unit);
    };
    *this = std::move(kept);
  }

  void refine() {
    refine_simplices(mesh, vertices);
    const unsigned n_children = 1U << mesh.dimension;
    const std::vector<unsigned> parents = std::exchange(numbers, {});
    const std::vector<unsigned> of_parents = std::exchange(owners, {});
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
      numbers.push_back(parents[cell / n_children] * n_children + cell % n_children);
      owners.push_back(of_parents[cell / n_children]);
    }
  }
};

/// The whole mesh is refined only until it can be shared out evenly. Collective.
Part refined_part(const CoarseMesh& mesh, std::vector<Coordinates> vertices, unsigned refinements) {
  Part part{mesh, std::move(vertices), {}, {}};
  for (; refinements > 0 && part.mesh.cells.size() < simplices_to_share(ranks::count());
       --refinements) {
    refine_simplices(part.mesh, part.vertices);
  }
  part.owners = partition(part.mesh);
  part.numbers.resize(part.owners.size());
  std::iota(part.numbers.begin(), part.numbers.end(), 0);
  for (part.trim(); refinements > 0; --refinements) {
    part.refine();
    part.trim();
  }
  return part;
}

template <int dim>
dealii::TriangulationDescription::Description<dim, dim> describe(const Part& part) {
  dealii::TriangulationDescription::Description<dim, dim> described{};
  described.comm = MPI_COMM_WORLD;
  described.smoothing = dealii::Triangulation<dim>::none;
  described.cell_infos.resize(1);
  for (const Coordinates& vertex : part.vertices) {
    described.coarse_cell_vertices.push_back(to_point<dim>(vertex));
  }
  for (unsigned cell = 0; cell < part.owners.size(); ++cell) {
    dealii::CellData<dim>& data = described.coarse_cells.emplace_back(dim + 1);
    std::copy_n(part.mesh.cells[cell].vertices.begin(), dim + 1, data.vertices.begin());
    described.coarse_cell_index_to_coarse_cell_id.push_back(part.numbers[cell]);
    auto& info = described.cell_infos[0].emplace_back();
    info.id = dealii::CellId(part.numbers[cell], {}).template to_binary<dim>();
    info.subdomain_id = info.level_subdomain_id = part.owners[cell];
    info.manifold_id = dealii::numbers::flat_manifold_id;
    info.manifold_line_ids.fill(info.manifold_id);
    info.manifold_quad_ids.fill(info.manifold_id);
  }
  return described;
}

}  // namespace

template <int dim>
SimplexForest<dim>::SimplexForest(const CoarseMesh& mesh, const std::vector<PeriodicPair>& periodic,
                                  unsigned refinements)
    : Forest<dim>(mesh, periodic), refinements_(refinements) {
  std::vector<Coordinates> vertices;
  for (const Point<dim>& vertex : this->unit_vertices()) {
    vertices.push_back(to_coordinates(vertex));
  }
  const Part refined = refined_part(mesh, std::move(vertices), refinements);
  chart_ = refined.mesh.chart;
  numbers_ = refined.numbers;
  for (const CoarseMesh::Cell& cell : refined.mesh.cells) {
    patches_.push_back(cell.patch);
  }
  const auto part = describe<dim>(refined);
  ranks::together([&] {
    for (const dealii::CellData<dim>& cell : part.coarse_cells) {
      Tensor<2, dim> edges;
      for (unsigned d = 0; d < dim; ++d) {
        edges[d] = part.coarse_cell_vertices[cell.vertices[d + 1]] -
                   part.coarse_cell_vertices[cell.vertices[0]];
      }
      if (!(determinant(edges) > 0)) {
        this->refuse_cells();
      }
    }
  });
  this->triangulation_ =
      std::make_unique<dealii::parallel::fullydistributed::Triangulation<dim>>(MPI_COMM_WORLD);
  this->triangulation_->create_triangulation(part);
}

template <int dim>
void SimplexForest<dim>::adapt(const Marks& marks, CellCargo* /*cargo*/) {
  if (ranks::max(marks.size()) > 0) {
    throw RunError("triangles and tetrahedra are not refined locally");
  }
}

template <int dim>
CellKey SimplexForest<dim>::key(const Cell& cell) const {
  const std::uint64_t descendants = std::uint64_t{1} << dim * refinements_;
  const std::uint64_t number = numbers_[cell->index()];
  return {number / descendants, descendants + number % descendants};
}

template <int dim>
std::vector<Point<dim>> SimplexForest<dim>::positions(const Cell& cell,
                                                      const std::vector<Point<dim>>& unit) const {
  std::vector<Point<dim>> found;
  found.reserve(unit.size());
  for (const Point<dim>& point : unit) {
    found.push_back(to_point<dim>(chart_(cell->index(), to_coordinates(point))));
  }
  return found;
}

template class SimplexForest<2>;
template class SimplexForest<3>;

}  // namespace efflux
