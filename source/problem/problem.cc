#include <efflux/problem/problem.h>

namespace efflux {

template <int dim>
Tensor<2, dim> ExactSolution<dim>::gradient(const Point<dim>& x, double time, double scale) const {
  if (velocity_gradient) {
    return velocity_gradient(x, time);
  }
  Tensor<2, dim> transposed;
  for (unsigned d = 0; d < dim; ++d) {
    Tensor<1, dim> shift;
    shift[d] = 1e-4 * scale;
    transposed[d] = (velocity(x + shift, time) - velocity(x - shift, time)) / (2 * shift[d]);
  }
  return transpose(transposed);
}

template <int dim>
TractionField<dim> ExactSolution<dim>::traction(const Fluid& fluid, double scale) const {
  return [*this, fluid, scale](const Point<dim>& x, double time, const Tensor<1, dim>& normal) {
    return fluid.traction(gradient(x, time, scale), pressure(x, time), normal);
  };
}

template struct ExactSolution<2>;
template struct ExactSolution<3>;

}  // namespace efflux
