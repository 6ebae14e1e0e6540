#pragma once

#include <efflux/base/ranks.h>
#include <efflux/discretization/space.h>
#include <efflux/flow/boundary/lumped_boundary.h>

namespace efflux {

/// In one step, each outlet has P = rest + impedance Q.
struct OutletLaw {
  Vector rest;
  Vector impedance;
};

/// The outlets, which are the boundaries with a LumpedModel, and the integrals over them. A Vector
/// of theirs has an entry for each outlet, on every rank.
template <int dim>
class OutletFaces {
 public:
  explicit OutletFaces(const Space<dim>& space);

  std::vector<LumpedBoundary*> boundaries;
  bool are_all_natural_ones = true;

  unsigned size() const { return boundaries.size(); }
  bool empty() const { return boundaries.empty(); }
  /// `size` if the condition is no outlet's.
  unsigned index_of(const BoundaryCondition<dim>& condition) const {
    return std::find(boundaries.begin(), boundaries.end(), condition.lumped.get()) -
           boundaries.begin();
  }

  /// Of value(point) over each. Collective, as are the next three.
  template <typename Value>
  Vector integrals(const Value& value) const;
  Vector areas() const {
    return integrals([](const auto&) { return 1; });
  }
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
