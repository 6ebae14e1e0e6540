#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/discretization/elements/quadratic_cell.h>
#include <efflux/transport/scalar_form.h>
#include <efflux/transport/scalar_integrand.h>

namespace efflux {
namespace {

void refuse_negative_diffusivity(const Scalar& scalar, const Simd& most_negative) {
  if (const double worst = scalar.diffusivity.function ? ranks::max(lane_max(most_negative)) : 0;
      worst > 0) {
    throw SolveError("the diffusivity of " + in_quotes(scalar.name) + " comes to " +
                     to_text(-worst, 3));
  }
}

/// A coefficient with its derivative in the direction that `at` has.
template <int dim, typename At>
Dual with_derivative(const ScalarOnBatch<dim>& given,
                     const typename ScalarOnBatch<dim>::Coefficient& coefficient, const At& at,
                     const Batch<dim>& batch, unsigned q) {
  Dual result = coefficient.values[q];
  for (const auto& [k, derivatives] : coefficient.derivatives) {
    result.derivative += derivatives[q] * given.template argument<Dual>(k, at, batch, q).derivative;
  }
  return result;
}

}  // namespace

template <int dim>
Simd ScalarForm<dim>::smoothing_in(const Batch<dim>& batch) const {
  Simd mean{};
  const std::vector<unsigned>& vertices = space_.reference.pressure.at_vertex;
  for (unsigned v = 0; v < vertices.size(); ++v) {
    mean += gather<1>(smoothing_.data(), batch.nodes(Basis::pressure)[vertices[v]])[0];
  }
  return lane_wise_max(mean, Simd{}) / static_cast<double>(vertices.size());
}

template <int dim>
void ScalarForm<dim>::prepare(const KnownTransport& known, StepOperator<dim>& step) const {
  using Stress = typename StepOperator<dim>::Stress;
  const Scalar& scalar = scalars_[index_];
  const std::size_t n = space_.batches.size() * space_.reference.weights.size();
  step.mass = known.mass;
  step.diffusivity = scalar.diffusivity.constant;
  step.stress = !scalar.is_swirl           ? Stress::of_scalar
                : known.has_whole_stress() ? Stress::whole_swirl
                                           : Stress::open_swirl;
  step.at_points.resize(n);
  step.diffusivities.resize(scalar.diffusivity.function ? n : 0);
  step.reactions.resize(scalar.is_swirl || scalar.source.reads(index_) ? n : 0);
  step.on_faces = boundary_.derivatives(known);
  const auto is_by_another = [](const auto& entry) { return entry.column != entry.row; };
  step.on_faces.erase(std::remove_if(step.on_faces.begin(), step.on_faces.end(), is_by_another),
                      step.on_faces.end());
}

template <int dim>
double ScalarForm<dim>::residual(const KnownTransport& known, Vector& result,
                                 StepOperator<dim>* step) const {
  using Derivatives = typename ScalarOnBatch<dim>::Derivatives;
  ScalarOnBatch<dim> given(space_, scalars_, index_, known,
                           step != nullptr ? Derivatives::reaction : Derivatives::none);
  if (step != nullptr) {
    prepare(known, *step);
  }
  set_zero(result, space_.velocity_nodes.n_local);
  Simd production{};
  Simd most_negative{};
  const auto add_batch = [&](const Batch<dim>& batch, auto cell) {
    given.evaluate(batch);
    const Simd smoothing = known.is_steady() ? smoothing_in(batch) : Simd{};
    CellField<dim, 1, Basis::velocity, decltype(cell)> test(batch);
    const unsigned n = test.n_points();
    // In a loop of their own, the points' roots and divisions overlap.
    std::array<Streamline<dim, Simd>, decltype(cell)::capacity> streamlines;
    for (unsigned q = 0; q < n; ++q) {
      streamlines[q] =
          streamline_at<dim, Simd>(given, batch, q, given.at(q), given.diffusivity.values[q]);
    }
    for (unsigned q = 0; q < n; ++q) {
      const auto at = given.at(q);
      const Simd& diffusivity = given.diffusivity.values[q];
      const Simd rate = known.mass * at(given.own_field, Jet<dim>::value) - given.history(q);
      auto form = scalar_integrand<dim, Simd>(given, batch, q, at, streamlines[q], rate,
                                              diffusivity, given.source.values[q], smoothing);
      const Simd weight = batch.weight(q);
      for (Simd& entry : form.flux) {
        entry *= weight;
      }
      test.value[0][q] = weight * form.value;
      test.set_flux(batch.map(q), 0, q, form.flux);
      production += weight * given.source.values[q];
      most_negative = lane_wise_max(most_negative, -diffusivity);
      if (step == nullptr) {
        continue;
      }
      const std::size_t point = batch.first_point() + q;
      prefetch(&step->at_points[point] + n);
      step->at_points[point].set(streamlines[q].in_widths, streamlines[q].delay);
      if (!step->diffusivities.empty()) {
        step->diffusivities[point] = diffusivity;
      }
      if (!step->reactions.empty()) {
        Simd reaction =
            given.source.derivatives.empty() ? Simd{} : -given.source.derivatives.front().second[q];
        if (given.scalar.is_swirl) {
          reaction +=
              known.share_for(given.scalar) * at(1, Jet<dim>::value) * batch.inverse_radius(q);
        }
        // Growth that is fast beside the step would leave no mass term.
        step->reactions[point] = lane_wise_max(reaction, -known.mass / 2 + Simd{});
      }
    }
    test.template test<true>();
    test.add_to(batch, result);
  };
  with_fastest_cell(space_.reference, [&](auto cell) {
    for (const Batch<dim>& batch : space_.batches) {
      add_batch(batch, cell);
    }
  });
  boundary_.add_residual(known, result);
  if (step != nullptr) {
    refuse_negative_diffusivity(given.scalar, most_negative);
  }
  return lane_sum(production);
}

template <int dim>
double ScalarForm<dim>::differentiate(const KnownTransport& known, bool by_velocity,
                                      FieldCouplings<dim>& derivative,
                                      FieldCouplings<dim>& mass) const {
  using Slot = typename FieldCouplings<dim>::Slot;
  ScalarOnBatch<dim> given(space_, scalars_, index_, known, ScalarOnBatch<dim>::Derivatives::all);
  const Slot of_rate{given.own_field, Jet<dim>::n_parts};
  std::vector<Slot> columns{of_rate};
  for (unsigned field = by_velocity ? 0 : dim; field < given.parts.size(); ++field) {
    for (unsigned part = 0; part < Jet<dim>::n_parts; ++part) {
      if (given.parts[field][part]) {
        columns.push_back({field, part});
      }
    }
  }
  Simd integral{};
  Simd most_negative{};
  for (const Batch<dim>& batch : space_.batches) {
    given.evaluate(batch);
    const Simd smoothing = smoothing_in(batch);
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      integral += batch.weight(q) * given.diffusivity.values[q];
      most_negative = lane_wise_max(most_negative, -given.diffusivity.values[q]);
      for (const Slot& column : columns) {
        const auto at = [&, plain = given.at(q)](unsigned field, unsigned part) {
          return Dual(plain(field, part),
                      (field == column.field && part == column.part ? 1.0 : 0.0) + Simd{});
        };
        const bool is_rate = column.part == of_rate.part;
        const Dual diffusivity = with_derivative(given, given.diffusivity, at, batch, q);
        const auto form = scalar_integrand<dim, Dual>(
            given, batch, q, at, streamline_at<dim, Dual>(given, batch, q, at, diffusivity),
            Dual(Simd{}, (is_rate ? 1.0 : 0.0) + Simd{}), diffusivity,
            with_derivative(given, given.source, at, batch, q), smoothing);
        FieldCouplings<dim>& target = is_rate ? mass : derivative;
        const Slot by = is_rate ? Slot{given.own_field, Jet<dim>::value} : column;
        target.add(batch, q, {given.own_field, Jet<dim>::value}, by, form.value.derivative);
        for (unsigned d = 0; d < dim; ++d) {
          target.add(batch, q, {given.own_field, Jet<dim>::gradient(d)}, by,
                     form.flux[d].derivative);
        }
      }
    }
  }
  for (const auto& entry : boundary_.derivatives(known)) {
    if (by_velocity || entry.column >= dim) {
      derivative.add(entry);
    }
  }
  refuse_negative_diffusivity(given.scalar, most_negative);
  return ranks::sum(lane_sum(integral)) / space_.sizes.volume;
}

template <int dim>
Bounds ScalarForm<dim>::gains_at(const KnownTransport& known, double value) const {
  Bounds gains = boundary_.fluxes_at(known, value);
  gains.include(scalars_[index_].source.constant);
  if (!scalars_[index_].source.function) {
    return gains;
  }
  ScalarOnBatch<dim> given(space_, scalars_, index_, known, ScalarOnBatch<dim>::Derivatives::none);
  for (const Batch<dim>& batch : space_.batches) {
    given.evaluate(batch);
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const Simd source = given.source_at(batch, q, value);
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        gains.include(source[lane]);
      }
    }
  }
  return gains.over_ranks();
}

template class ScalarForm<2>;
template class ScalarForm<3>;

}  // namespace efflux
