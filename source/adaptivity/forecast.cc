#include <efflux/adaptivity/forecast.h>
#include <efflux/base/ranks.h>
#include <efflux/discretization/forest/forest.h>

#include <deal.II/base/mpi.h>

#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/set.hpp>

namespace efflux {
namespace {

template <typename Container>
Container merged_over_ranks(const Container& ours) {
  Container all;
  for (Container& of_rank : dealii::Utilities::MPI::all_gather(MPI_COMM_WORLD, ours)) {
    all.merge(of_rank);
  }
  return all;
}

template <int dim>
std::shared_ptr<Forest<dim>> copy_of_forest(const LocalMesh<dim>& mesh) {
  Marks halved;
  for (const CellKey& key : halved_cells<dim>(mesh.keys, 0)) {
    halved[key] = Mark::refine;
  }
  const Forest<dim>& original = *mesh.forest;
  auto copy = grow_forest<dim>(original.coarse_mesh, original.periodic_pairs, {});
  while (copy->triangulation().n_global_active_cells() <
         original.triangulation().n_global_active_cells()) {
    copy->adapt(halved, nullptr);
  }
  return copy;
}

}  // namespace

template <int dim>
std::set<CellKey> halved_cells(const std::vector<CellKey>& keys, unsigned first_level) {
  std::set<CellKey> halved;
  for (CellKey key : keys) {
    while (level_of<dim>(key) > first_level && halved.insert(parent_of<dim>(key)).second) {
      key = parent_of<dim>(key);
    }
  }
  return merged_over_ranks(halved);
}

template <int dim>
bool stays_within(double max_unknowns, const LocalMesh<dim>& mesh, const Marks& marks) {
  // No cell is halved twice.
  if ((1U << dim) * n_unknowns(mesh) <= max_unknowns) {
    return true;
  }
  std::shared_ptr<Forest<dim>> trial = copy_of_forest(mesh);
  trial->adapt(merged_over_ranks(marks), nullptr);
  const unsigned degree = mesh.reference.degree;
  const double inner_unknowns = dim * power(degree, dim) + power(degree - 1, dim);
  return inner_unknowns * trial->triangulation().n_global_active_cells() <= max_unknowns &&
         n_unknowns(LocalMesh<dim>(std::move(trial), degree)) <= max_unknowns;
}

template std::set<CellKey> halved_cells<2>(const std::vector<CellKey>&, unsigned);
template std::set<CellKey> halved_cells<3>(const std::vector<CellKey>&, unsigned);
template bool stays_within(double, const LocalMesh<2>&, const Marks&);
template bool stays_within(double, const LocalMesh<3>&, const Marks&);

}  // namespace efflux
