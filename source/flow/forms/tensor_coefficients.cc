#include <efflux/flow/forms/tensor_coefficients.h>

#include <algorithm>
#include <utility>

namespace efflux {

template <int dim>
void TensorCoefficients<dim>::clear() {
  for (std::size_t index = 0; !is_empty_ && index < of_batches_.size(); ++index) {
    for (Array<Simd>& block : of_batches_[index]) {
      block.clear();
    }
  }
  is_empty_ = true;
}

template <int dim>
void TensorCoefficients<dim>::transpose() {
  const auto transposed = [](const Array<Simd>& entries, unsigned rows, unsigned columns) {
    Array<Simd> result(entries.size());
    for (std::size_t first = 0; first < entries.size(); first += rows * columns) {
      for (unsigned k = 0; k < rows * columns; ++k) {
        result[first + k % columns * rows + k / columns] = entries[first + k];
      }
    }
    return result;
  };
  for (auto& blocks : of_batches_) {
    blocks[force_by_velocity] = transposed(blocks[force_by_velocity], dim, dim);
    blocks[force_by_gradient] =
        transposed(std::exchange(blocks[stress_by_velocity],
                                 transposed(blocks[force_by_gradient], dim, square)),
                   square, dim);
    Array<Simd>& pairs = blocks[stress_by_gradient];
    for (auto a = pairs.begin(); a != pairs.end(); a += 2 * square) {
      std::swap_ranges(a, a + square, a + square);
    }
  }
}

template <int dim>
bool TensorCoefficients<dim>::empty(const Batch<dim>& batch) const {
  const auto& blocks = of_batches_[batch.index];
  return std::all_of(blocks.begin(), blocks.begin() + source,
                     [](const auto& block) { return block.empty(); });
}

template <int dim>
Simd* TensorCoefficients<dim>::at(Block block, const Batch<dim>& batch, unsigned q) {
  Array<Simd>& entries = of_batches_[batch.index][block];
  entries.resize(batch.n_points() * sizes[block]);
  is_empty_ = false;
  return &entries[q * sizes[block]];
}

template <int dim>
auto TensorCoefficients<dim>::with_source(const Batch<dim>& batch, unsigned q,
                                          const CellField<dim, dim>& u) const -> Terms {
  Velocity value;
  for (unsigned c = 0; c < dim; ++c) {
    value[c] = u.value[c][q];
  }
  Terms terms = terms_at(batch, q, value, gradient_at<dim>(u, batch, q));
  const Simd* const given = find(source, batch, q);
  for (unsigned c = 0; given != nullptr && c < dim; ++c) {
    terms.force[c] += given[c];
  }
  return terms;
}

template <int dim>
auto TensorCoefficients<dim>::force(const Batch<dim>& batch, unsigned q,
                                    const CellField<dim, dim>& u) const -> Velocity {
  return with_source(batch, q, u).force;
}

template <int dim>
void TensorCoefficients<dim>::integrate(const Batch<dim>& batch, CellField<dim, dim>& u) const {
  u.differentiate();
  for (unsigned q = 0; q < batch.n_points(); ++q) {
    Terms terms = with_source(batch, q, u);
    for (unsigned c = 0; c < dim; ++c) {
      for (Simd& entry : terms.stress[c]) {
        entry *= batch.weight(q);
      }
      u.set_flux(batch.map(q), c, q, terms.stress[c]);
      u.value[c][q] = batch.weight(q) * terms.force[c];
    }
  }
  u.template test<true>();
}

template <int dim>
auto TensorCoefficients<dim>::isotropic_part(const Batch<dim>& batch, unsigned q) const
    -> Isotropic {
  const Simd* const reactions = find(force_by_velocity, batch, q);
  const Simd* const pair = find(stress_by_gradient, batch, q);
  Isotropic part{};
  for (unsigned c = 0; reactions != nullptr && c < dim; ++c) {
    part.reaction += reactions[c * (dim + 1)];
  }
  for (unsigned k = 0; pair != nullptr && k < square; ++k) {
    part.diffusion += pair[k] * pair[square + k];
  }
  return {lane_wise_max(part.reaction / static_cast<double>(dim), Simd{}),
          lane_wise_max(part.diffusion / static_cast<double>(square), Simd{})};
}

template <int dim>
auto TensorCoefficients<dim>::reaction(const Batch<dim>& batch, unsigned q) const -> Gradient {
  Gradient tensor{};
  const Simd* const entries = find(force_by_velocity, batch, q);
  for (unsigned k = 0; entries != nullptr && k < square; ++k) {
    tensor[k / dim][k % dim] = entries[k];
  }
  return tensor;
}

template <int dim>
Simd TensorCoefficients<dim>::reaction_norm(const Batch<dim>& batch, unsigned q) const {
  Simd sum{};
  const Simd* const entries = find(force_by_velocity, batch, q);
  for (unsigned k = 0; entries != nullptr && k < square; ++k) {
    sum += entries[k] * entries[k];
  }
  return lane_wise_sqrt(sum);
}

template class TensorCoefficients<2>;
template class TensorCoefficients<3>;

}  // namespace efflux
