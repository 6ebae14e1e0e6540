#include <efflux/problem/fields.h>
#include <efflux/transport/scalar_on_batch.h>

namespace efflux {

template <int dim>
ScalarOnBatch<dim>::ScalarOnBatch(const Space<dim>& space, const std::vector<Scalar>& scalars,
                                  unsigned index, const KnownTransport& given, Derivatives wanted)
    : scalar(scalars[index]),
      own_field(dim + index),
      known(given),
      parts(dim + scalars.size()),
      space_(space),
      places_{static_cast<unsigned>(scalars.size())},
      jets_(parts.size()),
      extra_(2 + dim) {
  const auto reads = [&](unsigned k) {
    return scalar.diffusivity.reads(k) || scalar.source.reads(k);
  };
  const bool reads_rate = reads(places_.shear_rate());
  std::fill_n(parts.begin(), dim,
              reads_rate || known.is_steady() ? Jet<dim>::with_gradient : Jet<dim>::only_value);
  for (unsigned k = 0; k < scalars.size(); ++k) {
    if (scalars[k].is_swirl && reads_rate) {
      parts[dim + k] = Jet<dim>::with_gradient;
    } else if (reads(k) || (scalars[k].is_swirl && reads(places_.speed()))) {
      parts[dim + k] = Jet<dim>::only_value;
    }
  }
  parts[own_field] = Jet<dim>::with_gradient;
  parts[own_field].set(Jet<dim>::laplacian, !scalar.diffusivity.is_zero());
  parts[own_field].set(Jet<dim>::fine_scales, known.is_steady());

  const std::size_t n = space.reference.weights.size();
  for (const auto& [formula, coefficient] :
       {std::pair{&scalar.diffusivity, &diffusivity}, {&scalar.source, &source}}) {
    coefficient->values.assign(n, formula->constant + Simd{});
    for (const unsigned k : formula->arguments) {
      if (wanted == Derivatives::all ||
          (wanted == Derivatives::reaction && coefficient == &source && k == index)) {
        coefficient->derivatives.emplace_back(k, n);
      }
    }
  }
  if (!diffusivity.derivatives.empty() || !source.derivatives.empty()) {
    sizes_ = magnitudes_of(known.scalars);
  }
  arguments_.fill(std::vector<double>(places_.size()));
}

template <int dim>
void ScalarOnBatch<dim>::evaluate(const Batch<dim>& batch) {
  const auto take = [&](Jet<dim>& jet, Parts wanted, const Vector& x, unsigned c, unsigned n) {
    jet.read(batch, x, c, n);
    jet.evaluate(batch, wanted);
  };
  Jet<dim>::read_velocity(batch, known.velocity, jets_.data());
  for (unsigned f = 0; f < parts.size(); ++f) {
    if (parts[f].any()) {
      f < dim ? jets_[f].evaluate(batch, parts[f])
              : take(jets_[f], parts[f], *known.scalars[f - dim], 0, 1);
    }
  }
  diffusion_per_diffusivity = 48 * inverse_or_zero(batch.thickness() * batch.thickness());
  if (known.history != nullptr) {
    take(extra_[0], Jet<dim>::only_value, *known.history, 0, 1);
  }
  for (unsigned d = 0; d < dim && known.mesh_velocity != nullptr; ++d) {
    take(extra_[2 + d], Jet<dim>::only_value, *known.mesh_velocity, d, dim);
  }
  if (scalar.diffusivity.function || scalar.source.function) {
    positions_.emplace(batch, space_.geometry.positions);
  }
  if (scalar.source.function) {
    evaluate(batch, scalar.source, source);
  }
  if (scalar.diffusivity.function) {
    evaluate(batch, scalar.diffusivity, diffusivity);
    CellField<dim, 1> field(batch);
    std::copy(diffusivity.values.begin(), diffusivity.values.end(), field.value[0]);
    field.differentiate();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const auto gradient = field.gradient(batch.map(q), 0, q);
      for (unsigned d = 0; d < dim; ++d) {
        extra_[1].part[Jet<dim>::gradient(d)][q] = gradient[d];
      }
    }
  }
}

template <int dim>
void ScalarOnBatch<dim>::gather_arguments(const Batch<dim>& batch, unsigned q,
                                          const LocalFormula& formula) {
  for (const unsigned k : formula.arguments) {
    const Simd values = argument<Simd>(k, at(q), batch, q);
    const double least = k == places_.shear_rate() ? known.fluid.least_shear_rate : -HUGE_VAL;
    for (unsigned lane = 0; lane < simd_width; ++lane) {
      arguments_[lane][k] = std::max<double>(values[lane], least);
    }
  }
}

template <int dim>
Coordinates ScalarOnBatch<dim>::position(unsigned q, unsigned lane) const {
  return to_coordinates(positions_->point(q, lane));
}

template <int dim>
void ScalarOnBatch<dim>::evaluate(const Batch<dim>& batch, const LocalFormula& formula,
                                  Coefficient& result) {
  for (unsigned q = 0; q < batch.n_points(); ++q) {
    gather_arguments(batch, q, formula);
    for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
      std::vector<double>& values = arguments_[lane];
      const auto value = [&, x = position(q, lane)] {
        return formula(x, known.time, values.data());
      };
      result.values[q][lane] = value();
      for (auto& [k, derivatives] : result.derivatives) {
        derivatives[q][lane] =
            partial_derivative(value, values[k], k < sizes_.size() ? sizes_[k] : values[k]);
      }
    }
  }
}

template <int dim>
Simd ScalarOnBatch<dim>::source_at(const Batch<dim>& batch, unsigned q, double value) {
  Simd result = source.values[q];
  if (scalar.source.reads(own_field - dim)) {
    gather_arguments(batch, q, scalar.source);
    for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
      arguments_[lane][own_field - dim] = value;
      result[lane] = scalar.source(position(q, lane), known.time, arguments_[lane].data());
    }
  }
  return result;
}

template class ScalarOnBatch<2>;
template class ScalarOnBatch<3>;

}  // namespace efflux
