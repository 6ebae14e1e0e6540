#pragma once

#include <efflux/flow/terms/momentum_term.h>

namespace efflux {

/// ((u* - w) . grad u, v), with w the velocity of the mesh. A Stokes flow has only the part in w.
/// The derivative adds ((change . grad) u*, v).
template <int dim>
class Convection : public MomentumTerm<dim> {
 public:
  explicit Convection(const Fluid& fluid) : has_inertia_(fluid.convection) {}

  void linearize(const KnownFlow& known, MomentumOperator<dim>& momentum) override {
    momentum.weights.convection = has_inertia_ || !known.mesh_velocity.empty();
    if (known.mesh_velocity.empty()) {
      momentum.set_wind(known.wind);
      return;
    }
    Vector relative;
    combine(relative, has_inertia_ ? 1 : 0, known.wind, -1, known.mesh_velocity);
    momentum.set_wind(relative);
  }

  void differentiate(const KnownFlow& known, MomentumOperator<dim>& momentum) override {
    if (!has_inertia_) {
      return;
    }
    for (const Batch<dim>& batch : momentum.space.batches) {
      CellField<dim, dim> u(batch, known.wind);
      u.differentiate();
      for (unsigned q = 0; q < batch.n_points(); ++q) {
        Simd* entry = momentum.tensors.at(TensorCoefficients<dim>::force_by_velocity, batch, q);
        for (const auto& row : gradient_at<dim>(u, batch, q)) {
          for (const Simd& derivative : row) {
            *entry++ += derivative;
          }
        }
      }
    }
  }

 private:
  bool has_inertia_;
};

}  // namespace efflux
