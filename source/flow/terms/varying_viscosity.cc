#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/flow/terms/varying_viscosity.h>

namespace efflux {
namespace {

constexpr double rate_factor = 1.01;  // for the law's slope

/// grad u + grad u^T
template <int dim>
auto twice_strain(const CellField<dim, dim>& u, const Batch<dim>& batch, unsigned q) {
  std::array<std::array<Simd, dim>, dim> sum{};
  for (unsigned c = 0; c < dim; ++c) {
    const auto gradient = u.gradient(batch.map(q), c, q);
    for (unsigned d = 0; d < dim; ++d) {
      sum[c][d] += gradient[d];
      sum[d][c] += gradient[d];
    }
  }
  return sum;
}

}  // namespace

template <int dim>
VaryingViscosity<dim>::VaryingViscosity(const Space<dim>& space, const Fluid& fluid)
    : space_(space), fluid_(fluid) {
  for (int power = -40; power <= 40; ++power) {
    const double rate = std::ldexp(1, power);
    thickens_ |= fluid.viscosity_law(2 * rate) > rate_factor * fluid.viscosity_law(rate);
  }
  if (fluid.form == ViscousForm::open) {
    for (const BoundaryFace<dim>* face : space.faces_where(&BoundaryCondition<dim>::is_natural)) {
      for (const auto& point : face->points) {
        on_boundary_.emplace_back(&point, 0);
      }
    }
  }
}

template <int dim>
double VaryingViscosity<dim>::at(const Tensor<2, dim>& gradient) const {
  return fluid_.viscosity_law(std::max(Fluid::shear_rate(gradient), least_rate_));
}

template <int dim>
double VaryingViscosity<dim>::measure_rates() {
  excess_.clear();
  Simd top{};
  for (const Batch<dim>& batch : space_.batches) {
    CellField<dim, dim> w(batch, known_);
    w.differentiate();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      Simd square{};
      for (const auto& row : twice_strain<dim>(w, batch, q)) {
        for (const Simd& entry : row) {
          square += entry * entry / 2;
        }
      }
      top = lane_wise_max(top, excess_.emplace_back(lane_wise_sqrt(square)));
    }
  }
  return ranks::max(lane_max(top));
}

template <int dim>
void VaryingViscosity<dim>::update(const Vector& w, double rest_rate) {
  known_ = w;
  const auto& law = fluid_.viscosity_law;
  least_rate_ = least_shear_rate(fluid_, measure_rates(), rest_rate);

  kappa_.resize(thickens_ ? excess_.size() : 0);
  std::array<double, 2> largest{-HUGE_VAL, -1};
  auto& [minus_least, bad_rate] = largest;
  double logarithm = 0;
  for (const Batch<dim>& batch : space_.batches) {
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      Simd& value = excess_[first_of(batch) + q];
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        const double rate = std::max<double>(value[lane], least_rate_);
        const double viscosity = value[lane] = law(rate);
        bad_rate = viscosity > 0 && std::isfinite(viscosity) ? bad_rate : rate;
        minus_least = std::max(minus_least, -viscosity);
        logarithm += batch.weight(q)[lane] * std::log(viscosity);
        if (thickens_) {
          value[lane] += kappa_[first_of(batch) + q][lane] =
              std::max(law(rate_factor * rate) - viscosity, 0.0) / (rate_factor - 1);
        }
      }
    }
  }
  ranks::max(largest.data(), largest.size());
  if (bad_rate >= 0) {
    throw SolveError("Problem/Dynamic viscosity is " + to_text(fluid_.density * law(bad_rate)) +
                     " at a shear rate of " + to_text(bad_rate, 3));
  }
  least_ = -minus_least;
  mean_ = std::exp(ranks::sum(logarithm) / space_.sizes.volume);
  for (Simd& value : excess_) {
    value -= mean_;
  }
  for (auto& [point, viscosity] : on_boundary_) {
    viscosity = at(point->velocity_gradient(w));
  }
}

template <int dim>
Simd VaryingViscosity<dim>::mean_excess(const Batch<dim>& batch) const {
  Simd sum{};
  for (unsigned q = 0; q < batch.n_points(); ++q) {
    sum += batch.unit_weight(q) * excess_in(batch)[q];
  }
  return sum;
}

template <int dim>
void VaryingViscosity<dim>::add_load(Vector& load) const {
  for (std::size_t index = 0; thickens_ && index < space_.batches.size(); ++index) {
    const Batch<dim>& batch = space_.batches[index];
    CellField<dim, dim> field(batch, known_);
    field.differentiate();
    field.clear();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      auto stress = twice_strain<dim>(field, batch, q);
      for (unsigned c = 0; c < dim; ++c) {
        for (Simd& entry : stress[c]) {
          entry *= batch.weight(q) * kappa_[first_of(batch) + q];
        }
        field.set_flux(batch.map(q), c, q, stress[c]);
      }
    }
    field.template test<true>();
    field.add_to(batch, load);
  }
}

template <int dim>
void VaryingViscosity<dim>::add_boundary_product(const Vector& u, Vector& result) const {
  for (const auto& [point, viscosity] : on_boundary_) {
    point->test(-viscosity * point->transposed_gradient_on_normal(u), result);
  }
}

template <int dim>
void VaryingViscosity<dim>::add_pressure_load(Vector& load) const {
  for (const Batch<dim>& batch : space_.batches) {
    CellField<dim, dim> w(batch, known_);
    w.differentiate();
    CellField<dim, 1> viscosity(batch);
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      viscosity.value[0][q] =
          excess_in(batch)[q] - (thickens_ ? kappa_[first_of(batch) + q] : Simd{});
    }
    viscosity.differentiate();
    CellField<dim, 1, Basis::pressure> test(batch);
    test.clear();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const auto slope = viscosity.gradient(batch.map(q), 0, q);
      std::array<Simd, dim> flux{};
      for (unsigned c = 0; c < dim; ++c) {
        const auto gradient = w.gradient(batch.map(q), c, q);
        for (unsigned d = 0; d < dim; ++d) {
          flux[d] += 2 * batch.weight(q) * unit_gradient[c] * gradient[d];
        }
      }
      test.set_flux(batch.map(q), 0, q, flux);
    }
    test.template test<true>();
    test.add_to(batch, load);
  }
}

template class VaryingViscosity<2>;
template class VaryingViscosity<3>;

}  // namespace efflux
