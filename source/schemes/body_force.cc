#include <efflux/base/ranks.h>
#include <efflux/discretization/cell_field.h>
#include <efflux/discretization/forms.h>
#include <efflux/schemes/body_force.h>

namespace efflux {

template <int dim>
Vector BodyForce<dim>::missing_pressure(double time) const {
  const LocalMesh<dim>& mesh = space_.mesh;
  if (!mesh.is_curved) {
    return {};
  }
  // The largest of each component, and of its negative.
  Vector extremes(2 * dim, -HUGE_VAL);
  for (unsigned cell = 0; cell < mesh.n_cells(); ++cell) {
    const Tensor<1, dim> force = f_(mesh.centre(cell), time);
    for (unsigned d = 0; d < dim; ++d) {
      extremes[d] = std::max(extremes[d], force[d]);
      extremes[dim + d] = std::max(extremes[dim + d], -force[d]);
    }
  }
  ranks::max(extremes.data(), extremes.size());
  const Tensor<1, dim> force = vector_at<dim>(extremes, 0);
  if (force != -vector_at<dim>(extremes, 1)) {
    return {};
  }
  Vector s(space_.velocity_nodes.n_local);
  for (unsigned node = 0; node < s.size(); ++node) {
    s[node] = force * vector_at<dim>(mesh.beyond_pressure, node);
  }
  return s;
}

template <int dim>
double BodyForce<dim>::largest(double time) const {
  double force = 0;
  for (unsigned cell = 0; cell < space_.mesh.n_cells() && f_; ++cell) {
    force = std::max(force, f_(space_.mesh.centre(cell), time).norm());
  }
  return ranks::max(force);
}

template <int dim>
void BodyForce<dim>::add_load(double time, Vector& load) const {
  if (!f_) {
    return;
  }
  Forms<dim>::add_source(space_, f_, time, load);
  const Vector s = missing_pressure(time);
  for (std::size_t index = 0; index < space_.batches.size() && !s.empty(); ++index) {
    const Batch<dim>& batch = space_.batches[index];
    const CellField<dim, 1> pressure(batch, s);
    CellField<dim, dim> test(batch);
    test.clear();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      for (unsigned c = 0; c < dim; ++c) {
        std::array<Simd, dim> flux{};
        flux[c] = batch.weight(q) * pressure.value[0][q];
        test.set_flux(batch.map(q), c, q, flux);
      }
    }
    test.template test<true>();
    test.add_to(batch, load);
  }
}

template <int dim>
Vector BodyForce<dim>::pressure_load(double time) const {
  Vector load = space_.zero_pressure();
  if (!f_) {
    return load;
  }
  Vector s = missing_pressure(time);
  s.resize(space_.velocity_nodes.n_local);
  for (const Batch<dim>& batch : space_.batches) {
    const CellField<dim, dim> x(batch, space_.mesh.positions);
    CellField<dim, 1> pressure(batch, s);
    pressure.differentiate();
    CellField<dim, 1, Basis::pressure> test(batch);
    test.clear();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      auto flux = pressure.gradient(batch.map(q), 0, q);
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        const Tensor<1, dim> force = f_(x.point(q, lane), time);
        for (unsigned d = 0; d < dim; ++d) {
          flux[d][lane] = batch.weight(q)[lane] * (force[d] - flux[d][lane]);
        }
      }
      test.set_flux(batch.map(q), 0, q, flux);
    }
    test.template test<true>();
    test.add_to(batch, load);
  }
  space_.pressure_nodes.assemble(load);
  return load;
}

template class BodyForce<2>;
template class BodyForce<3>;

}  // namespace efflux
