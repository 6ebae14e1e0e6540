#include <efflux/base/ranks.h>
#include <efflux/discretization/simplex_forest.h>
#include <efflux/mesh/simplices.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/lac/sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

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

/// Of this rank's cells and those that share a vertex with them.
template <int dim>
dealii::TriangulationDescription::Description<dim, dim> describe_part(
    const CoarseMesh& mesh, const std::vector<Coordinates>& vertices) {
  const std::vector<unsigned> owners = partition(mesh);
  std::vector<bool> is_ours(mesh.n_vertices);
  for (unsigned cell = 0; cell < owners.size(); ++cell) {
    for (unsigned v = 0; v <= dim && owners[cell] == ranks::mine(); ++v) {
      is_ours[mesh.cells[cell].vertices[v]] = true;
    }
  }
  dealii::TriangulationDescription::Description<dim, dim> part{};
  part.comm = MPI_COMM_WORLD;
  part.smoothing = dealii::Triangulation<dim>::none;
  part.cell_infos.resize(1);
  std::vector<unsigned> in_part(mesh.n_vertices, -1);
  for (unsigned cell = 0; cell < owners.size(); ++cell) {
    const auto first = mesh.cells[cell].vertices.begin();
    if (std::none_of(first, first + dim + 1, [&](unsigned vertex) { return is_ours[vertex]; })) {
      continue;
    }
    dealii::CellData<dim>& data = part.coarse_cells.emplace_back(dim + 1);
    for (unsigned v = 0; v <= dim; ++v) {
      if (in_part[first[v]] == -1U) {
        in_part[first[v]] = part.coarse_cell_vertices.size();
        part.coarse_cell_vertices.push_back(to_point<dim>(vertices[first[v]]));
      }
      data.vertices[v] = in_part[first[v]];
    }
    part.coarse_cell_index_to_coarse_cell_id.push_back(cell);
    auto& info = part.cell_infos[0].emplace_back();
    info.id = dealii::CellId(cell, {}).template to_binary<dim>();
    info.subdomain_id = info.level_subdomain_id = owners[cell];
    info.manifold_id = dealii::numbers::flat_manifold_id;
    info.manifold_line_ids.fill(info.manifold_id);
    info.manifold_quad_ids.fill(info.manifold_id);
  }
  return part;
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
  CoarseMesh refined = mesh;
  for (unsigned pass = 0; pass < refinements; ++pass) {
    refine_simplices(refined, vertices);
  }
  chart_ = refined.chart;
  const auto part = describe_part<dim>(refined, vertices);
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
  for (const auto cell : part.coarse_cell_index_to_coarse_cell_id) {
    numbers_.push_back(cell);
    patches_.push_back(refined.cells[cell].patch);
  }
  this->triangulation_ =
      std::make_unique<dealii::parallel::fullydistributed::Triangulation<dim>>(MPI_COMM_WORLD);
  this->triangulation_->create_triangulation(part);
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
    found.push_back(to_point<dim>(chart_(numbers_[cell->index()], to_coordinates(point))));
  }
  return found;
}

template class SimplexForest<2>;
template class SimplexForest<3>;

}  // namespace efflux
