#include <efflux/steady/dual_stress.h>

namespace efflux {

template <int dim>
const std::vector<Simd>& DualStress<dim>::values() {
  values_.resize(space_.batches.size() * space_.reference.weights.size() * dim * dim);
  return values_;
}

template <int dim>
void DualStress<dim>::update(const Fluid& fluid, const Vector& before, const ScalarVectors& scalars,
                             const Vector& after) {
  const std::vector<Simd> rates = shear_rates(space_, fluid, before, scalars);
  values();
  for (const Batch<dim>& batch : space_.batches) {
    CellField<dim, dim> old_flow(batch, before);
    CellField<dim, dim> new_flow(batch, after);
    old_flow.differentiate();
    new_flow.differentiate();
    ScalarsInLaw<dim> values(fluid, batch, scalars);
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      Simd* const stress = &values_[(batch.first_point() + q) * dim * dim];
      const auto old_strain = twice_strain<dim>(old_flow, batch, q);
      const auto new_strain = twice_strain<dim>(new_flow, batch, q);
      const LinearViscosity<dim> law(fluid, rates[batch.first_point() + q], values, q, old_strain,
                                     stress);
      // Of E : E / 4.
      Simd rise = 2 * old_flow.hoop_strain(batch, q) *
                  (new_flow.hoop_strain(batch, q) - old_flow.hoop_strain(batch, q));
      for (unsigned k = 0; k < dim * dim; ++k) {
        const Simd& old_entry = old_strain[k / dim][k % dim];
        rise += old_entry * (new_strain[k / dim][k % dim] - old_entry) / 2;
      }
      for (unsigned k = 0; k < dim * dim; ++k) {
        stress[k] = law.viscosity * new_strain[k / dim][k % dim] +
                    law.factor * rise * law.direction[k / dim][k % dim];
      }
    }
  }
}

template class DualStress<2>;
template class DualStress<3>;

}  // namespace efflux
