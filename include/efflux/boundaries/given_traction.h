#pragma once

#include <efflux/extension/boundary_model.h>
#include <efflux/problem/fields.h>

namespace efflux {

/// g = Value.
template <int dim>
struct GivenTraction : BoundaryModel<dim> {
  explicit GivenTraction(const BoundaryContext<dim>& context)
      : BoundaryModel<dim>(context, BoundaryType::traction) {
    const Problem<dim>& problem = context.problem;
    if (context.follows_exact()) {
      // A length in the mesh's own unit: the diagonal of its first cell.
      const double size = to_point<dim>(problem.mesh.chart(0, {0, 0, 0}))
                              .distance(to_point<dim>(problem.mesh.chart(0, {1, 1, dim - 2})));
      this->condition.traction = problem.exact->traction(problem.fluid, size);
    } else if (const VectorField<dim> g = context.traction_value()) {
      this->condition.traction = [g](const Point<dim>& x, double t, const Tensor<1, dim>&) {
        return g(x, t);
      };
    }
  }
};

}  // namespace efflux
