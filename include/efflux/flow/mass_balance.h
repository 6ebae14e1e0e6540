#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// The flow across the boundary of one region.
struct MassFlow {
  double net = 0;      ///< outward
  double through = 0;  ///< the larger of the flows in and out

  double defect() const { return through > 0 ? net / through : 0; }
};

/// Measures how much fluid enters and leaves each region.
template <int dim>
class MassBalance {
 public:
  explicit MassBalance(const Space<dim>& space);

  /// No flow through a region counts as less than one at `least_speed`, so that noise is not
  /// compared with noise. Collective.
  std::vector<MassFlow> operator()(const Vector& u, double least_speed) const;

 private:
  const Space<dim>& space_;
  std::vector<const BoundaryFace<dim>*> faces_;  ///< those that fluid may cross
};

}  // namespace efflux
