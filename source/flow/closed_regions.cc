#include <efflux/base/ranks.h>
#include <efflux/flow/closed_regions.h>
#include <efflux/flow/forms/forms.h>

namespace efflux {

template <int dim>
ClosedRegions<dim>::ClosedRegions(const Space<dim>& space) : space_(space) {
  const Nodes& nodes = space.pressure_nodes;
  Vector regions = space.zero_pressure();
  for (std::size_t k = 0; k < nodes.in_cells.size(); ++k) {
    regions[nodes.in_cells[k]] = space.region_of(k / nodes.per_cell);
  }
  nodes.update_ghosts(regions);
  region_of_node_.assign(regions.begin(), regions.end());
  for (unsigned region = 0; region < space.boundaries.n_regions(); ++region) {
    is_empty_ &= !space.boundaries.is_closed(region);
  }
  on_move_ = space.follow([this] { measure(); });
}

template <int dim>
void ClosedRegions<dim>::measure() {
  const Nodes& nodes = space_.pressure_nodes;
  const ScalarField<dim> one = [](const Point<dim>&, double) { return 1; };
  node_volumes_ = space_.zero_pressure();
  Forms<dim>::add_source(space_, one, 0, node_volumes_);
  nodes.assemble(node_volumes_);
  volumes_.assign(space_.boundaries.n_regions(), 0);
  for (unsigned node = 0; node < nodes.n_owned; ++node) {
    volumes_[region_of_node_[node]] += node_volumes_[node];
  }
  ranks::sum(volumes_.data(), volumes_.size());
}

template <int dim>
std::vector<unsigned> ClosedRegions<dim>::held_nodes() const {
  const Nodes& nodes = space_.pressure_nodes;
  const std::vector<unsigned> numbers = nodes.global_unknowns(1);
  // Holding a node among tiny cells would leave the constant all but free. Linked nodes have passed
  // their volume on.
  std::vector<double> largest(volumes_.size());
  for (unsigned node = 0; node < nodes.n_owned; ++node) {
    double& volume = largest[region_of_node_[node]];
    volume = std::max(volume, node_volumes_[node]);
  }
  ranks::max(largest.data(), largest.size());
  std::vector<double> last_free(volumes_.size(), -1);
  for (unsigned node = 0; node < nodes.n_owned; ++node) {
    if (node_volumes_[node] > largest[region_of_node_[node]] / 20 &&
        space_.boundaries.is_closed(region_of_node_[node])) {
      last_free[region_of_node_[node]] = numbers[node];
    }
  }
  ranks::max(last_free.data(), last_free.size());
  std::vector<unsigned> held;
  for (unsigned node = 0; node < nodes.n_local; ++node) {
    if (numbers[node] == last_free[region_of_node_[node]]) {
      held.push_back(node);
    }
  }
  return held;
}

template <int dim>
template <typename Term>
std::vector<double> ClosedRegions<dim>::per_volume(const Term& term) const {
  std::vector<double> sums(volumes_.size());
  const unsigned n_owned = space_.pressure_nodes.n_owned;
  for (unsigned node = 0; node < n_owned;) {
    const unsigned region = region_of_node_[node];
    double sum = 0;  // of a run of nodes, in a register
    for (; node < n_owned && region_of_node_[node] == region; ++node) {
      sum += term(node);
    }
    sums[region] += sum;
  }
  ranks::sum(sums.data(), sums.size());
  for (unsigned region = 0; region < sums.size(); ++region) {
    sums[region] = space_.boundaries.is_closed(region) ? sums[region] / volumes_[region] : 0;
  }
  return sums;
}

template <int dim>
void ClosedRegions<dim>::remove_means(Vector& pressure) const {
  if (is_empty_) {
    return;
  }
  const auto means =
      per_volume([&](unsigned node) { return node_volumes_[node] * pressure[node]; });
  for (unsigned node = 0; node < pressure.size(); ++node) {
    pressure[node] -= means[region_of_node_[node]];
  }
}

template <int dim>
void ClosedRegions<dim>::remove_totals(Vector& integrals) const {
  if (is_empty_) {
    return;
  }
  const auto sources = per_volume([&](unsigned node) { return integrals[node]; });
  for (unsigned node = 0; node < integrals.size(); ++node) {
    integrals[node] -= sources[region_of_node_[node]] * node_volumes_[node];
  }
}

template class ClosedRegions<2>;
template class ClosedRegions<3>;

}  // namespace efflux
