#include <efflux/base/ranks.h>
#include <efflux/discretization/centred_positions.h>
#include <efflux/discretization/kernels/cell_field.h>
#include <efflux/flow/forms/forms.h>
#include <efflux/flow/terms/body_force.h>

namespace efflux {

template <int dim>
BodyForce<dim>::BodyForce(const Space<dim>& space, const VectorField<dim>& f)
    : space_(space), f_(f), on_move_(space.follow([this] {
        positions_ = f_ && space_.geometry.is_curved ? centred_positions(space_) : Vector();
        centrifugal_.emplace(space_);
        last_time_ = NAN;
      })) {}

/// s is quadratic in u, so a central difference of any size is exact.
template <int dim>
Vector BodyForce<dim>::known_pressure_change(const Vector& u, Vector change) const {
  if (!centrifugal_->is_needed()) {
    return {};
  }
  const double ratio = space_.velocity_nodes.norm(u) / space_.velocity_nodes.norm(change);
  const double size = std::isnormal(ratio) ? ratio : 1;
  Vector ahead;
  combine(ahead, 1, u, size, change);
  combine(change, 1, u, -size, change);
  Vector difference;
  combine(difference, 0.5 / size, centrifugal_->missing_part(ahead), -0.5 / size,
          centrifugal_->missing_part(change));
  return difference;
}

template <int dim>
auto BodyForce<dim>::uniform_on_curved_cells(double time) const -> Force {
  const Geometry<dim>& geometry = space_.geometry;
  if (!f_ || !geometry.is_curved) {
    return {};
  }
  // The largest of each component, and of its negative.
  Vector extremes(2 * dim, -HUGE_VAL);
  for (unsigned cell = 0; cell < space_.mesh.n_cells(); ++cell) {
    const Tensor<1, dim> force = f_(geometry.centre(cell), time);
    for (unsigned d = 0; d < dim; ++d) {
      extremes[d] = std::max(extremes[d], force[d]);
      extremes[dim + d] = std::max(extremes[dim + d], -force[d]);
    }
  }
  ranks::max(extremes.data(), extremes.size());
  const Tensor<1, dim> force = vector_at<dim>(extremes, 0);
  return force == -vector_at<dim>(extremes, 1) ? std::optional(force) : std::nullopt;
}

template <int dim>
Vector BodyForce<dim>::missing_pressure(const Force& uniform, const Vector* wind) const {
  Vector s;
  if (wind != nullptr && centrifugal_->is_needed()) {
    s = centrifugal_->missing_part(*wind);
  }
  if (uniform) {
    s.resize(space_.velocity_nodes.n_local, 0.0);
    for (unsigned node = 0; node < s.size(); ++node) {
      s[node] += *uniform * vector_at<dim>(space_.geometry.beyond_pressure, node);
    }
  }
  return s;
}

template <int dim>
double BodyForce<dim>::largest(double time) const {
  double force = 0;
  for (unsigned cell = 0; cell < space_.mesh.n_cells() && f_; ++cell) {
    force = std::max(force, f_(space_.geometry.centre(cell), time).norm());
  }
  return ranks::max(force);
}

template <int dim>
Vector BodyForce<dim>::add_load(double time, Vector& load, const Vector* wind) const {
  const Force uniform = uniform_on_curved_cells(time);
  Vector s = missing_pressure(uniform, wind);
  Vector known = s;
  if (uniform) {  // (f, v) = <f . x, v . n> - (f . x, div v)
    Vector hydrostatic(s.size());
    for (unsigned node = 0; node < s.size(); ++node) {
      hydrostatic[node] = *uniform * vector_at<dim>(positions_, node);
    }
    for (const BoundaryFace<dim>& face : space_.faces) {
      for (const auto& point : face.points) {
        point.test(point.scalar(hydrostatic) * point.normal, load);
      }
    }
    add(known, -1, hydrostatic);
  } else if (f_) {
    if (time != last_time_) {
      set_zero(last_load_, load.size());
      Forms<dim>::add_source(space_, f_, time, last_load_);
      last_time_ = time;
    }
    add(load, 1, last_load_);
  }
  if (!known.empty()) {
    Forms<dim>::add_known_pressure(space_, known, load);
  }
  return s;
}

template <int dim>
Vector BodyForce<dim>::pressure_load(double time, const Vector* wind) const {
  Vector load = space_.zero_pressure();
  if (!f_ && !centrifugal_->is_needed()) {
    return load;
  }
  Vector s = missing_pressure(uniform_on_curved_cells(time), wind);
  s.resize(space_.velocity_nodes.n_local);
  for (const Batch<dim>& batch : space_.batches) {
    const CellField<dim, dim> x(batch, space_.geometry.positions);
    CellField<dim, 1> pressure(batch, s);
    pressure.differentiate();
    CellField<dim, 1, Basis::pressure> test(batch);
    test.clear();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      auto flux = pressure.gradient(batch.map(q), 0, q);
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        const Tensor<1, dim> force = f_ ? f_(x.point(q, lane), time) : Tensor<1, dim>();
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
