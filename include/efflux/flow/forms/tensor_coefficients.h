#pragma once

#include <efflux/discretization/kernels/cell_field.h>
#include <efflux/discretization/kernels/small_tensors.h>

namespace efflux {

/// The part of the momentum operator with full tensors at each Gauss point:
///
///   (A u + B grad u, v) + (C u + D grad u, grad v),
///
/// and a source on the right side. Added terms and the derivatives of all terms come here. A block
/// takes no memory and no time in a batch until something is put in it there.
template <int dim>
class TensorCoefficients {
 public:
  /// A, B, C, D and the source. A block is stored row by row, and a gradient or a stress counts as
  /// a vector with the entries [0][0], [0][1], ... D alone has rank one, which saves most of the
  /// memory: it is a b^T, and holds a and then b, so only one term can set it.
  enum Block {
    force_by_velocity,
    force_by_gradient,
    stress_by_velocity,
    stress_by_gradient,
    source
  };

  using Velocity = std::array<Simd, dim>;
  using Gradient = std::array<std::array<Simd, dim>, dim>;

  explicit TensorCoefficients(const CellBatches<dim>& batches) : of_batches_(batches.size()) {}

  void clear();
  /// Swaps the roles of u and v.
  void transpose();
  /// Whether a batch has none of A, B, C and D.
  bool empty(const Batch<dim>& batch) const;

  /// For a term to add to. The quadrature weight is not a part of it.
  Simd* at(Block block, const Batch<dim>& batch, unsigned q);

  struct Terms {
    Velocity force{};   ///< A u + B grad u
    Gradient stress{};  ///< C u + D grad u
  };
  Terms terms_at(const Batch<dim>& batch, unsigned q, const Velocity& u,
                 const Gradient& gradient) const;

  /// Turns u at the Gauss points into the integrals of these terms and the source against the shape
  /// functions.
  void integrate(const Batch<dim>& batch, CellField<dim, dim>& u) const;

  /// source + A u + B grad u, for a field that has been differentiated.
  Velocity force(const Batch<dim>& batch, unsigned q, const CellField<dim, dim>& u) const;

  /// What a preconditioner that keeps the components apart can take of it: the means of the
  /// diagonals of A and of D, where they are positive.
  struct Isotropic {
    Simd reaction;
    Simd diffusion;
  };
  Isotropic isotropic_part(const Batch<dim>& batch, unsigned q) const;

  /// A
  Gradient reaction(const Batch<dim>& batch, unsigned q) const;
  /// The Frobenius norm of A.
  Simd reaction_norm(const Batch<dim>& batch, unsigned q) const;

 private:
  static constexpr unsigned square = dim * dim;
  static constexpr std::array<unsigned, 5> sizes{square, dim* square, square* dim, 2 * square, dim};

  /// Null if the block is empty.
  const Simd* find(Block block, const Batch<dim>& batch, unsigned q) const {
    const Array<Simd>& entries = of_batches_[batch.index][block];
    return entries.empty() ? nullptr : &entries[q * sizes[block]];
  }
  Terms with_source(const Batch<dim>& batch, unsigned q, const CellField<dim, dim>& u) const;

  std::vector<std::array<Array<Simd>, sizes.size()>> of_batches_;
  bool is_empty_ = true;
};

template <int dim>
[[gnu::always_inline]] inline auto TensorCoefficients<dim>::terms_at(const Batch<dim>& batch,
                                                                     unsigned q, const Velocity& u,
                                                                     const Gradient& gradient) const
    -> Terms {
  const auto times_velocity = [&](const Simd* row) __attribute__((always_inline)) {
    return dot<dim>(*reinterpret_cast<const Velocity*>(row), u);
  };
  const auto times_gradient = [&](const Simd* row) __attribute__((always_inline)) {
    Simd sum{};
    for (unsigned c = 0; c < dim; ++c) {
      sum += dot<dim>(reinterpret_cast<const Velocity*>(row)[c], gradient[c]);
    }
    return sum;
  };
  Terms terms;
  if (const Simd* const rows = find(force_by_velocity, batch, q)) {
    for (unsigned c = 0; c < dim; ++c) {
      terms.force[c] = times_velocity(rows + c * dim);
    }
  }
  if (const Simd* const rows = find(force_by_gradient, batch, q)) {
    for (unsigned c = 0; c < dim; ++c) {
      terms.force[c] += times_gradient(rows + c * square);
    }
  }
  if (const Simd* const rows = find(stress_by_velocity, batch, q)) {
    for (unsigned k = 0; k < square; ++k) {
      terms.stress[k / dim][k % dim] = times_velocity(rows + k * dim);
    }
  }
  if (const Simd* const pair = find(stress_by_gradient, batch, q)) {
    const Simd product = times_gradient(pair + square);
    for (unsigned k = 0; k < square; ++k) {
      terms.stress[k / dim][k % dim] += pair[k] * product;
    }
  }
  return terms;
}

/// Entry [i][j] is the derivative of u_i along x_j, for a field that has been differentiated.
template <int dim>
typename TensorCoefficients<dim>::Gradient gradient_at(const CellField<dim, dim>& u,
                                                       const Batch<dim>& batch, unsigned q) {
  typename TensorCoefficients<dim>::Gradient gradient;
  for (unsigned c = 0; c < dim; ++c) {
    gradient[c] = u.gradient(batch.map(q), c, q);
  }
  return gradient;
}

/// That gradient in one cell of the batch.
template <int dim>
Tensor<2, dim> in_lane(const typename TensorCoefficients<dim>::Gradient& gradient, unsigned lane) {
  Tensor<2, dim> result;
  for (unsigned k = 0; k < dim * dim; ++k) {
    result[k / dim][k % dim] = gradient[k / dim][k % dim][lane];
  }
  return result;
}

}  // namespace efflux
