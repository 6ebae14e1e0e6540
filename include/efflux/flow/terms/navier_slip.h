#pragma once

#include <efflux/flow/terms/momentum_term.h>

#include <deal.II/base/symmetric_tensor.h>

namespace efflux {

/// The friction <(nu / l) u, v> of the slip walls that have a slip length l.
template <int dim>
class NavierSlip : public MomentumTerm<dim> {
 public:
  static bool has_friction(const BoundaryCondition<dim>& side) {
    return std::isfinite(side.slip_length);
  }

  /// `fluid` has the floor of the shear rate.
  NavierSlip(const Space<dim>& space, const Fluid& fluid)
      : fluid_(fluid), faces_(space.faces_where(has_friction)) {}

  void linearize(const KnownFlow& known, MomentumOperator<dim>& momentum) override {
    const Tensor<2, dim> identity = dealii::unit_symmetric_tensor<dim>();
    for (const BoundaryFace<dim>* face : faces_) {
      for (const auto& point : face->points) {
        const double friction = viscosity_at(fluid_, point, known.viscous_velocity, known.scalars) /
                                momentum.space.boundaries[face->patch].slip_length;
        momentum.on_faces.add(
            {face, &point, friction * (identity - outer_product(point.normal, point.normal)), {}});
      }
    }
  }

 private:
  const Fluid& fluid_;
  std::vector<const BoundaryFace<dim>*> faces_;
};

}  // namespace efflux
