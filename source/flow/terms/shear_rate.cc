#include <efflux/base/ranks.h>
#include <efflux/flow/terms/shear_rate.h>

namespace efflux {

template <int dim>
std::vector<Simd> shear_rates(const Space<dim>& space, const Fluid& fluid, const Vector& u,
                              const ScalarVectors& scalars) {
  std::vector<Simd> rates;
  rates.reserve(space.batches.size() * space.reference.weights.size());
  for (const Batch<dim>& batch : space.batches) {
    CellField<dim, dim> field(batch, u);
    field.differentiate();
    std::optional<CellField<dim, 1>> swirl;
    if (fluid.has_swirl) {
      swirl.emplace(batch, *scalars.front()).differentiate();
    }
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      Simd square = 2 * field.hoop_strain(batch, q) * field.hoop_strain(batch, q);
      if (swirl) {
        const auto strain = swirl_strain<dim>(*swirl, batch, q);
        square += dot<dim>(strain, strain);
      }
      for (const auto& row : twice_strain<dim>(field, batch, q)) {
        for (const Simd& entry : row) {
          square += entry * entry / 2;
        }
      }
      rates.push_back(lane_wise_sqrt(square));
    }
  }
  return rates;
}

template std::vector<Simd> shear_rates(const Space<2>&, const Fluid&, const Vector&,
                                       const ScalarVectors&);
template std::vector<Simd> shear_rates(const Space<3>&, const Fluid&, const Vector&,
                                       const ScalarVectors&);

template <int dim>
ScalarsInLaw<dim>::ScalarsInLaw(const Fluid& fluid, const Batch<dim>& batch,
                                const ScalarVectors& scalars)
    : n_(fluid.law_with_scalars ? scalars.size() : 0), values_(n_ * simd_width * batch.n_points()) {
  for (const unsigned k : fluid.scalars_in_law) {
    const CellField<dim, 1> field(batch, *scalars[k]);
    for (unsigned i = 0; i < simd_width * batch.n_points(); ++i) {
      values_[i * n_ + k] = field.value[0][i / simd_width][i % simd_width];
    }
  }
}

template class ScalarsInLaw<2>;
template class ScalarsInLaw<3>;

/// A user's law has no derivative of its own, so this takes a central difference.
double viscosity_derivative_factor(const Fluid& fluid, double rate, const double* scalars) {
  constexpr double shift = 1e-5;
  const auto law = [&](double at) {
    return fluid.law_with_scalars ? fluid.law_with_scalars(at, scalars) : fluid.viscosity_law(at);
  };
  return rate > fluid.least_shear_rate
             ? (law((1 + shift) * rate) - law((1 - shift) * rate)) / (2 * shift * rate * rate)
             : 0;
}

template <int dim>
LinearViscosity<dim>::LinearViscosity(const Fluid& fluid, const Simd& rate,
                                      ScalarsInLaw<dim>& scalars, unsigned q,
                                      const Gradient& strain, const Simd* dual_stress)
    : viscosity(from_lanes(
          [&](unsigned lane) { return fluid.viscosity_at_rate(rate[lane], scalars.at(q, lane)); })),
      factor(from_lanes([&](unsigned lane) {
        return viscosity_derivative_factor(fluid, rate[lane], scalars.at(q, lane));
      })),
      direction(strain) {
  if (dual_stress == nullptr) {
    return;
  }
  Simd square{};
  for (unsigned k = 0; k < dim * dim; ++k) {
    square += dual_stress[k] * dual_stress[k] / 2;
  }
  const Simd divisor = lane_wise_max(viscosity, lane_wise_sqrt(square) / rate);
  for (unsigned k = 0; k < dim * dim; ++k) {
    direction[k / dim][k % dim] = factor < 0 ? dual_stress[k] / divisor : strain[k / dim][k % dim];
  }
}

template struct LinearViscosity<2>;
template struct LinearViscosity<3>;

bool needs_shear_floor(const Fluid& fluid) {
  const double at_rest = fluid.viscosity_law ? fluid.viscosity_law(0) : fluid.viscosity;
  return !(at_rest > 0 && std::isfinite(at_rest));
}

void set_shear_floor(Fluid& fluid, const std::vector<Simd>& rates, double rest_rate) {
  if (needs_shear_floor(fluid)) {
    Simd top{};
    for (const Simd& rate : rates) {
      top = lane_wise_max(top, rate);
    }
    const double top_rate = ranks::max(lane_max(top));
    fluid.least_shear_rate = top_rate > 1e-12 * rest_rate ? 1e-5 * top_rate : rest_rate;
  }
}

}  // namespace efflux
