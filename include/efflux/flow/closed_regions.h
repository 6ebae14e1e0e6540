#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// The regions with no natural boundary. In each, the pressure is free up to a constant, and is
/// given a mean of 0. All calls but `volume` are collective.
template <int dim>
class ClosedRegions {
 public:
  explicit ClosedRegions(const Space<dim>& space);

  double volume(unsigned region) const { return volumes_[region]; }

  /// This rank's copies of one free pressure node in each.
  std::vector<unsigned> held_nodes() const;

  void remove_means(Vector& pressure) const;

  /// Makes an assembled vector of integrals sum to 0 in each, by a source that is spread evenly.
  void remove_totals(Vector& integrals) const;

 private:
  /// For each region, the sum of term(node) over its volume; 0 unless it is closed.
  template <typename Term>
  std::vector<double> per_volume(const Term& term) const;

  void measure();

  const Space<dim>& space_;
  bool is_empty_ = true;
  std::vector<unsigned> region_of_node_;
  Vector node_volumes_;  ///< (1, z)
  std::vector<double> volumes_;
  Subscription on_move_;
};

}  // namespace efflux
