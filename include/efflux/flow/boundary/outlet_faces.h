#pragma once

#include <efflux/base/ranks.h>
#include <efflux/discretization/space.h>
#include <efflux/problem/windkessel.h>

namespace efflux {

/// In one step, each outlet has P = rest + impedance Q.
struct OutletLaw {
  Vector rest;
  Vector impedance;
};

/// The boundaries that have a Windkessel. A Vector of theirs has an entry for each, on every rank.
template <int dim>
class OutletFaces {
 public:
  explicit OutletFaces(const Space<dim>& space);

  std::vector<Windkessel*> models;
  Vector areas;
  bool are_all_natural_ones = true;

  unsigned size() const { return models.size(); }
  bool empty() const { return models.empty(); }
  /// `size` if the condition is no outlet's.
  unsigned index_of(const BoundaryCondition<dim>& condition) const {
    return std::find(models.begin(), models.end(), condition.windkessel.get()) - models.begin();
  }

  /// Of value(point) over each. Collective, as are the next two.
  template <typename Value>
  Vector integrals(const Value& value) const;
  Vector rates(const Vector& u) const;
  Vector means(const Vector& p) const;

  /// Adds factor <P n, v> to a local vector.
  void add_pressures(double factor, const Vector& pressures, Vector& load) const;

 private:
  std::vector<std::vector<const BoundaryFace<dim>*>> faces_;
};

template <int dim>
template <typename Value>
Vector OutletFaces<dim>::integrals(const Value& value) const {
  Vector sums(size());
  for (unsigned i = 0; i < size(); ++i) {
    for (const BoundaryFace<dim>* face : faces_[i]) {
      for (const auto& point : face->points) {
        sums[i] += point.weight * value(point);
      }
    }
  }
  if (!empty()) {
    ranks::sum(sums.data(), sums.size());
  }
  return sums;
}

}  // namespace efflux
