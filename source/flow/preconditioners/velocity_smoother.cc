#include <efflux/flow/preconditioners/velocity_smoother.h>

#include <random>

namespace efflux {

template <int dim>
void VelocitySmoother<dim>::build(const Vector& wind, double upwinding) {
  std::vector<Simd> viscosity = momentum_.artificial_viscosity;
  viscosity.resize(space_.batches.size() * space_.reference.weights.size());
  for (const Batch<dim>& batch : space_.batches) {
    const CellField<dim, dim> w(batch, wind);
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      viscosity[batch.first_point() + q] +=
          upwinding * batch.thickness() * lane_wise_sqrt(w.norm_square(q));
    }
  }
  momentum_.artificial_viscosity.swap(viscosity);
  momentum_.assemble_one_component(matrix_);
  momentum_.artificial_viscosity.swap(viscosity);
  factors_.emplace(matrix_);

  // The terms that couple the components are stiffer than the factors know. Beyond 2, two steps
  // would make the cycle indefinite, and the estimate is a little low.
  constexpr double most_overshoot = 1.4;
  damping_ = 1;
  damping_ = std::min(1.0, most_overshoot / largest_eigenvalue());
}

template <int dim>
double VelocitySmoother<dim>::largest_eigenvalue() {
  constexpr unsigned n_products = 8;
  const Nodes& nodes = space_.velocity_nodes;
  Vector x = space_.zero_velocity();
  std::minstd_rand signs;
  std::generate(x.begin(), x.end(), [&] { return signs() % 2 == 0 ? 1 : -1; });
  nodes.update_ghosts(x);
  space_.constraints.project(x);
  nodes.fill_links(x);
  Vector force;
  double size = nodes.norm(x);
  for (unsigned i = 0; i < n_products && size > 0; ++i) {
    scale(x, 1 / size);
    set_zero(force, x.size());
    momentum_.add_and_assemble(x, force);
    space_.constraints.project(force);
    apply(force, x);
    size = nodes.norm(x);
  }
  return size;
}

template <int dim>
void VelocitySmoother<dim>::apply(const Vector& force, Vector& change) {
  factors_->apply(force, change);
  if (damping_ < 1) {
    scale(change, damping_);
  }
  space_.constraints.project(change);
  space_.velocity_nodes.fill_links(change);
}

template class VelocitySmoother<2>;
template class VelocitySmoother<3>;

}  // namespace efflux
