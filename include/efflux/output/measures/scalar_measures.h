#pragma once

#include <efflux/discretization/point_values.h>
#include <efflux/output/measures/quantity.h>

namespace efflux {

/// What a Quantity can measure of one scalar. The measures outlive this.
template <int dim>
struct ScalarMeasures {
  using Measure = typename Quantity<dim>::Measure;

  const Flow<dim>& flow;
  const Transport<dim>& transport;
  const CarriedScalar<dim>& carried;

  /// Outward, carried and diffused.
  Measure flux(const std::vector<unsigned>& patches) const;
  /// By area.
  Measure mean(const std::vector<unsigned>& patches) const;
  /// By volume.
  Measure mean() const;
  Measure at(const std::shared_ptr<const PointValues<dim>>& point) const;
};

}  // namespace efflux
