#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/flow/terms/shear_rate.h>
#include <efflux/flow/terms/varying_viscosity.h>
#include <efflux/problem/local_formula.h>

namespace efflux {
namespace {

constexpr double rate_factor = 1.01;  // for kappa

/// Beside a front, extrapolated scalars leave the range of the true ones, where the law may fail.
/// So the viscosity falls by half in a step at the most.
double with_limited_fall(double extrapolated, double last) {
  return extrapolated > last / 2 ? extrapolated : last / 2;
}

/// The tensor that takes grad u to grad u^T n - (div u) n, which needs u on the face alone.
template <int dim>
Tensor<3, dim> transposed_on_normal(const Tensor<1, dim>& normal) {
  Tensor<3, dim> tensor;
  for (unsigned i = 0; i < dim; ++i) {
    for (unsigned k = 0; k < dim; ++k) {
      tensor[i][k][i] += normal[k];
      tensor[i][k][k] -= normal[i];
    }
  }
  return tensor;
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
    open_faces_ = space.faces_where(&BoundaryCondition<dim>::is_natural);
  }
}

template <int dim>
void VaryingViscosity<dim>::linearize(const KnownFlow& known, MomentumOperator<dim>& momentum) {
  MomentumWeights& weights = momentum.weights;
  std::vector<Simd>& excess = momentum.excess_viscosity =
      shear_rates(space_, fluid_, known.viscous_velocity, known.scalars);
  set_shear_floor(fluid_, excess, weights.mass > 0 ? weights.mass : 1);
  const bool limits_fall = fluid_.law_with_scalars && !known.last_scalars.empty();
  kappa_.resize(thickens_ ? excess.size() : 0);
  std::array<double, 3> largest{-HUGE_VAL, -1, -HUGE_VAL};
  auto& [minus_least, bad_rate, bad_value] = largest;
  double logarithm = 0;
  for (const Batch<dim>& batch : space_.batches) {
    ScalarsInLaw<dim> scalars(fluid_, batch, known.scalars);
    ScalarsInLaw<dim> last(fluid_, batch, limits_fall ? known.last_scalars : known.scalars);
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      Simd& value = excess[batch.first_point() + q];
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        const double rate = std::max<double>(value[lane], fluid_.least_shear_rate);
        const auto law = [&](double at) {
          const double extrapolated = fluid_.viscosity_at_rate(at, scalars.at(q, lane));
          return limits_fall ? with_limited_fall(extrapolated,
                                                 fluid_.viscosity_at_rate(at, last.at(q, lane)))
                             : extrapolated;
        };
        const double viscosity = value[lane] = law(rate);
        if (!(viscosity > 0 && std::isfinite(viscosity))) {
          bad_rate = rate;
          bad_value = viscosity;
        }
        minus_least = std::max(minus_least, -viscosity);
        logarithm += batch.weight(q)[lane] * std::log(viscosity);
        if (thickens_) {
          value[lane] += kappa_[batch.first_point() + q][lane] =
              std::max(law(rate_factor * rate) - viscosity, 0.0) / (rate_factor - 1);
        }
      }
    }
  }
  ranks::max(largest.data(), largest.size());
  if (bad_rate >= 0) {
    throw SolveError(
        "Problem/Dynamic viscosity is " +
        to_text(fluid_.density *
                (fluid_.law_with_scalars ? bad_value : fluid_.viscosity_law(bad_rate))) +
        " at a shear rate of " + to_text(bad_rate, 3) +
        (fluid_.law_with_scalars ? ", with the scalars' values there" : ""));
  }
  least_ = -minus_least;
  weights.viscosity = weights.transposed_viscosity =
      std::exp(ranks::sum(logarithm) / space_.sizes.volume);
  weights.viscosity_varies = true;
  for (Simd& value : excess) {
    value -= weights.viscosity;
  }
  for (const BoundaryFace<dim>* face : open_faces_) {
    for (const auto& point : face->points) {
      const double viscosity = at(point, known.viscous_velocity, known);
      Tensor<2, dim> by_velocity;  // the divergence's u_r / r
      for (unsigned c = 0; c < dim; ++c) {
        by_velocity[c][1] = viscosity * point.inverse_radius * point.normal[c];
      }
      momentum.on_faces.add(
          {face, &point, by_velocity, -viscosity * transposed_on_normal(point.normal)});
    }
  }
}

template <int dim>
double VaryingViscosity<dim>::at(const typename BoundaryFace<dim>::GaussPoint& point,
                                 const Vector& u, const KnownFlow& known) const {
  const double extrapolated = viscosity_at(fluid_, point, u, known.scalars);
  return fluid_.law_with_scalars && !known.last_scalars.empty()
             ? with_limited_fall(extrapolated, viscosity_at(fluid_, point, u, known.last_scalars))
             : extrapolated;
}

/// (2 kappa eps(w), grad v)
template <int dim>
void VaryingViscosity<dim>::add_load(const KnownFlow& known, MomentumOperator<dim>& /*momentum*/,
                                     Vector& load) const {
  for (std::size_t index = 0; thickens_ && index < space_.batches.size(); ++index) {
    const Batch<dim>& batch = space_.batches[index];
    CellField<dim, dim> field(batch, known.viscous_velocity);
    field.differentiate();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      auto stress = twice_strain<dim>(field, batch, q);
      const Simd hoop = batch.is_axisymmetric()
                            ? 2 * field.hoop_strain(batch, q) * batch.inverse_radius(q)
                            : Simd{};
      for (unsigned c = 0; c < dim; ++c) {
        field.value[c][q] = c == 1 ? batch.weight(q) * kappa_at(batch, q) * hoop : Simd{};
        for (Simd& entry : stress[c]) {
          entry *= batch.weight(q) * kappa_[batch.first_point() + q];
        }
        field.set_flux(batch.map(q), c, q, stress[c]);
      }
    }
    field.template test<true>();
    field.add_to(batch, load);
  }
}

template <int dim>
void VaryingViscosity<dim>::differentiate(const KnownFlow& known, MomentumOperator<dim>& momentum) {
  const std::vector<Simd> rates = shear_rates(space_, fluid_, known.velocity, known.scalars);
  mean_derivative_ = space_.zero_velocity();
  for (const Batch<dim>& batch : space_.batches) {
    CellField<dim, dim> w(batch, known.velocity);
    w.differentiate();
    ScalarsInLaw<dim> scalars(fluid_, batch, known.scalars);
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const std::size_t point = batch.first_point() + q;
      momentum.excess_viscosity[point] -= kappa_at(batch, q);
      auto strain = twice_strain<dim>(w, batch, q);
      const LinearViscosity<dim> law(
          fluid_, rates[point], scalars, q, strain,
          known.dual_stress != nullptr ? known.dual_stress + point * dim * dim : nullptr);
      Simd* const pair = momentum.tensors.at(TensorCoefficients<dim>::stress_by_gradient, batch, q);
      const Simd share =
          batch.weight(q) > 0 ? batch.weight(q) * law.factor / law.viscosity : Simd{};
      Simd on_radial_value{};
      if (batch.is_axisymmetric()) {
        add_hoop_derivative(batch, q, law, strain, w.hoop_strain(batch, q), momentum.tensors);
        on_radial_value =
            2 * w.hoop_strain(batch, q) * batch.inverse_radius(q) * share / space_.sizes.volume;
      }
      for (unsigned c = 0; c < dim; ++c) {
        w.value[c][q] = c == 1 ? on_radial_value : Simd{};
        for (unsigned d = 0; d < dim; ++d) {
          pair[c * dim + d] = law.factor * law.direction[c][d];
          pair[(dim + c) * dim + d] = strain[c][d];
          strain[c][d] *= share / space_.sizes.volume;
        }
        w.set_flux(batch.map(q), c, q, strain[c]);
      }
    }
    w.template test<true>();
    w.add_to(batch, mean_derivative_);
  }
  for (const BoundaryFace<dim>* face : open_faces_) {
    for (const auto& point : face->points) {
      const Tensor<2, dim> gradient = point.velocity_gradient(known.velocity);
      const LocalFlow local(fluid_, point, known.velocity, known.scalars);
      const Tensor<1, dim> force =
          -viscosity_derivative_factor(fluid_, local.shear_rate(), local.scalars.data()) *
          point.transposed_gradient_on_normal(known.velocity);
      const Tensor<1, dim> hoop =
          2 * point.hoop_strain(known.velocity) * point.inverse_radius * Point<dim>::unit_vector(1);
      momentum.on_faces.add({face, &point, outer_product(force, hoop),
                             outer_product(force, gradient + transpose(gradient))});
    }
  }
}

/// E and the direction gain the entry 2 u_r / r, which the direction scales as it does the others.
template <int dim>
void VaryingViscosity<dim>::add_hoop_derivative(
    const Batch<dim>& batch, unsigned q, const LinearViscosity<dim>& law,
    const typename LinearViscosity<dim>::Gradient& strain, const Simd& hoop_strain,
    TensorCoefficients<dim>& tensors) {
  using Tensors = TensorCoefficients<dim>;
  Simd along{};
  Simd square{};
  for (unsigned c = 0; c < dim; ++c) {
    along += dot<dim>(law.direction[c], strain[c]);
    square += dot<dim>(strain[c], strain[c]);
  }
  const Simd of_trial = 2 * hoop_strain * batch.inverse_radius(q);
  const Simd of_test = law.factor * of_trial * (square > 0 ? along / square : Simd{});
  tensors.at(Tensors::force_by_velocity, batch, q)[dim + 1] += of_test * of_trial;
  for (unsigned k = 0; k < dim * dim; ++k) {
    tensors.at(Tensors::force_by_gradient, batch, q)[dim * dim + k] +=
        of_test * strain[k / dim][k % dim];
    tensors.at(Tensors::stress_by_velocity, batch, q)[k * dim + 1] +=
        law.factor * law.direction[k / dim][k % dim] * of_trial;
  }
}

template <int dim>
std::vector<unsigned> VaryingViscosity<dim>::scalars() const {
  std::vector<unsigned> read = fluid_.scalars_in_law;
  if (fluid_.has_swirl) {
    read.push_back(0);
  }
  return read;
}

/// (d nu) E : grad v. The swirl's share of the term on the open boundary is left out.
template <int dim>
void VaryingViscosity<dim>::differentiate_by_scalars(const KnownFlow& known,
                                                     FieldCouplings<dim>& couplings) const {
  if (scalars().empty()) {
    return;
  }
  const std::vector<double> sizes = magnitudes_of(known.scalars);
  const std::vector<Simd> rates = shear_rates(space_, fluid_, known.velocity, known.scalars);
  const auto by_scalar = [&](unsigned k, double rate, double* values) {
    return partial_derivative([&] { return fluid_.viscosity_at_rate(rate, values); }, values[k],
                              sizes[k]);
  };
  for (const Batch<dim>& batch : space_.batches) {
    CellField<dim, dim> u(batch, known.velocity);
    u.differentiate();
    CellField<dim, 1> swirl(batch, *known.scalars.front());
    swirl.differentiate();
    ScalarsInLaw<dim> values(fluid_, batch, known.scalars);
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const Simd& rate = rates[batch.first_point() + q];
      const auto add = [&, strain = twice_strain<dim>(u, batch, q)](unsigned scalar, unsigned part,
                                                                    const Simd& change) {
        for (unsigned k = 0; k < dim * dim; ++k) {
          couplings.add(batch, q, {k / dim, Jet<dim>::gradient(k % dim)}, {dim + scalar, part},
                        change * strain[k / dim][k % dim]);
        }
        if (batch.is_axisymmetric()) {
          couplings.add(batch, q, {1, Jet<dim>::value}, {dim + scalar, part},
                        2 * change * u.hoop_strain(batch, q) * batch.inverse_radius(q));
        }
      };
      for (const unsigned k : fluid_.scalars_in_law) {
        add(k, Jet<dim>::value, from_lanes([&](unsigned lane) {
              return by_scalar(k, rate[lane], values.at(q, lane));
            }));
      }
      if (fluid_.has_swirl) {
        const Simd factor = from_lanes([&](unsigned lane) {
          return viscosity_derivative_factor(fluid_, rate[lane], values.at(q, lane));
        });
        const auto strain = swirl_strain<dim>(swirl, batch, q);
        add(0, Jet<dim>::gradient(0), factor * strain[0]);
        add(0, Jet<dim>::gradient(1), factor * strain[1]);
        add(0, Jet<dim>::value, -factor * strain[1] * batch.inverse_radius(q));
      }
    }
  }
  for (const BoundaryFace<dim>* face : open_faces_) {
    for (const auto& point : face->points) {
      LocalFlow local(fluid_, point, known.velocity, known.scalars);
      for (const unsigned k : fluid_.scalars_in_law) {
        const Tensor<1, dim> force = -by_scalar(k, local.shear_rate(), local.scalars.data()) *
                                     point.transposed_gradient_on_normal(known.velocity);
        for (unsigned c = 0; c < dim; ++c) {
          couplings.add({face, &point, c, dim + k, force[c]});
        }
      }
    }
  }
}

template <int dim>
double VaryingViscosity<dim>::relative_change_of_mean(const Vector& change) const {
  return ranks::sum(dot(mean_derivative_.data(), change.data(), mean_derivative_.size()));
}

template <int dim>
void VaryingViscosity<dim>::add_pressure_load(const KnownFlow& known,
                                              const MomentumOperator<dim>& momentum,
                                              Vector& load) const {
  for (const Batch<dim>& batch : space_.batches) {
    CellField<dim, dim> w(batch, known.viscous_velocity);
    w.differentiate();
    CellField<dim, 1> viscosity(batch);
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      viscosity.value[0][q] =
          momentum.excess_viscosity[batch.first_point() + q] - kappa_at(batch, q);
    }
    viscosity.differentiate();
    CellField<dim, 1, Basis::pressure> test(batch);
    test.clear();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const auto of_viscosity = viscosity.gradient(batch.map(q), 0, q);
      std::array<Simd, dim> flux{};
      for (unsigned c = 0; c < dim; ++c) {
        const auto gradient = w.gradient(batch.map(q), c, q);
        for (unsigned d = 0; d < dim; ++d) {
          flux[d] += 2 * batch.weight(q) * of_viscosity[c] * gradient[d];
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
