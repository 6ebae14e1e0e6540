#pragma once

#include <efflux/flow/shared_operators.h>
#include <efflux/simulation/setup/setup.h>

namespace efflux {

/// All that depends on the mesh alone, and not on the state or the step. The runs of a study share
/// one while their mesh is the same. Collective.
template <int dim>
class Discretization {
 public:
  /// With the nodes where they are at this time.
  Discretization(const Setup<dim>& setup, std::shared_ptr<Forest<dim>> forest, double time)
      : Discretization(setup, std::move(forest), time, setup.settings.scheme.degree) {}
  Discretization(const Setup<dim>& setup, std::shared_ptr<Forest<dim>> forest, double time,
                 unsigned degree);

  Space<dim> space;

 private:
  std::unique_ptr<MeshMotion<dim>> motion_;  ///< null if the mesh stands still
  Subscription boundary_models_;

 public:
  SharedOperators<dim> operators;
};

}  // namespace efflux
