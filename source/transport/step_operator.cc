#include <efflux/discretization/elements/quadratic_cell.h>
#include <efflux/discretization/elements/simplex_cell.h>
#include <efflux/discretization/kernels/cell_matrix.h>
#include <efflux/transport/step_operator.h>

namespace efflux {

template <int dim>
template <typename Cell>
[[gnu::always_inline]] inline void StepOperator<dim>::integrate(
    const Batch<dim>& batch, bool has_wind, CellField<dim, 1, Basis::velocity, Cell>& c) const {
  const std::size_t first = batch.first_point();
  const AtPoint* const given = &at_points[first];
  const Simd* const kappas = diffusivities.empty() ? nullptr : &diffusivities[first];
  const Simd* const sigmas = reactions.empty() ? nullptr : &reactions[first];
  const Simd plain_mass = mass + Simd{};
  const Simd plain_kappa = diffusivity + Simd{};
  c.differentiate();
  for (unsigned q = 0, n = c.n_points(); q < n; ++q) {
    prefetch(given + n + q);
    const auto map = batch.loaded_map(q);
    const Simd weight = batch.unit_weight(q) * map.determinant;
    const Simd kappa = weight * (kappas != nullptr ? kappas[q] : plain_kappa);
    Simd residual = (sigmas != nullptr ? plain_mass + sigmas[q] : plain_mass) * c.value[0][q];
    for (unsigned e = 0; e < dim && has_wind; ++e) {
      residual += given[q].wind(e) * c.unit_gradient[0][e][q];
    }
    residual *= weight;
    Simd value = residual;
    auto flux = c.gradient(map, 0, q);
    if (dim == 2 && stress != Stress::of_scalar) {
      const Simd turning = batch.inverse_radius(q) * c.value[0][q];
      flux[1] -= stress == Stress::whole_swirl ? turning : Simd{};
      value +=
          kappa * batch.inverse_radius(q) * (stress == Stress::whole_swirl ? -flux[1] : turning);
      residual += kappa * batch.inverse_radius(q) * turning;
    }
    for (Simd& entry : flux) {
      entry *= kappa;
    }
    c.set_flux(map, 0, q, flux);
    for (unsigned e = 0; e < dim && has_wind; ++e) {
      c.unit_gradient[0][e][q] += given[q].delay() * residual * given[q].wind(e);
    }
    c.value[0][q] = value;
  }
  c.template test<true>();
}

template <int dim>
template <typename Cell>
[[gnu::noinline]] void StepOperator<dim>::add_batch(const Batch<dim>& batch, const Vector& c,
                                                    Vector& result) const {
  CellField<dim, 1, Basis::velocity, Cell> field(batch, c);
  integrate(batch, true, field);
  field.add_to(batch, result);
}

template <int dim>
void StepOperator<dim>::add_faces(const Vector& c, Vector& result) const {
  for (const auto& entry : on_faces) {
    entry.point->test_scalar(entry.coefficient * entry.point->scalar(c), result);
  }
}

template <int dim>
void StepOperator<dim>::apply(const Vector& c, Vector& result) const {
  set_zero(result, c.size());
  with_fastest_cell(space.reference, [&](auto cell) {
    for (const Batch<dim>& batch : space.batches) {
      add_batch<decltype(cell)>(batch, c, result);
    }
  });
  add_faces(c, result);
}

template <int dim>
void StepOperator<dim>::add_part(const std::vector<unsigned>& batches, const Vector& c,
                                 Vector& result) const {
  with_fastest_cell(space.reference, [&](auto cell) {
    for (const unsigned index : batches) {
      add_batch<decltype(cell)>(space.batches[index], c, result);
    }
  });
  add_faces(c, result);
}

template <int dim>
double StepOperator<dim>::reaction_integral(const Vector& c) const {
  Simd sum{};
  for (std::size_t index = 0; index < space.batches.size() && !reactions.empty(); ++index) {
    const Batch<dim>& batch = space.batches[index];
    const CellField<dim, 1> field(batch, c);
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      sum += batch.weight(q) * reactions[batch.first_point() + q] * field.value[0][q];
    }
  }
  return lane_sum(sum);
}

template <int dim>
template <typename Number>
LocalMatrix<Number> StepOperator<dim>::matrix(bool only_symmetric_part) const {
  LocalMatrix<Number> result(space.velocity_nodes, 1);
  CellMatrix<dim, 1, Basis::velocity> cells(space.reference);
  for (const Batch<dim>& batch : space.batches) {
    cells.compute(batch, [&](auto& field) { integrate(batch, !only_symmetric_part, field); });
    cells.add_to(batch, result);
  }
  for (const auto& entry : on_faces) {
    entry.face->add_mass(*entry.point, std::max(entry.coefficient, 0.0), result);
  }
  return result;
}

template class StepOperator<2>;
template class StepOperator<3>;
template LocalMatrix<float> StepOperator<2>::matrix(bool) const;
template LocalMatrix<float> StepOperator<3>::matrix(bool) const;
template LocalMatrix<double> StepOperator<2>::matrix(bool) const;
template LocalMatrix<double> StepOperator<3>::matrix(bool) const;

}  // namespace efflux
