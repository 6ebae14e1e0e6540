#pragma once

#include <efflux/discretization/kernels/jet.h>
#include <efflux/transport/dual.h>
#include <efflux/transport/known_transport.h>

namespace efflux {

/// All that one scalar's equation reads, at the Gauss points of one batch after another. The fields
/// are numbered as in FieldCouplings.
template <int dim>
class ScalarOnBatch {
 public:
  using Parts = typename Jet<dim>::Parts;

  /// A LocalFormula at the Gauss points.
  struct Coefficient {
    Array<Simd> values;
    std::vector<std::pair<unsigned, Array<Simd>>> derivatives;  ///< by some of its arguments
  };

  /// Which derivatives the coefficients get. A time step needs only the source's by its own scalar.
  enum class Derivatives { none, reaction, all };

  /// Collective.
  ScalarOnBatch(const Space<dim>& space, const std::vector<Scalar>& scalars, unsigned index,
                const KnownTransport& known, Derivatives wanted);

  void evaluate(const Batch<dim>& batch);

  /// The source where the scalar has another value, and all else is as it is.
  Simd source_at(const Batch<dim>& batch, unsigned q, double value);

  /// Returns at(field, part) for a Gauss point.
  auto at(unsigned q) const {
    return [this, q](unsigned field, unsigned part) -> const Simd& {
      return jets_[field].part[part][q];
    };
  }

  /// One of the Arguments, from such a function of either kind of number.
  template <typename Real, typename At>
  Real argument(unsigned k, const At& at, const Batch<dim>& batch, unsigned q) const;

  const Scalar& scalar;
  const unsigned own_field;
  const KnownTransport& known;
  std::vector<Parts> parts;  ///< that each field has

  Coefficient diffusivity;
  Coefficient source;
  /// 12 / h^2, with h the least distance between the nodes.
  Simd diffusion_per_diffusivity{};
  // These are 0 where the equation has no such thing.
  const Simd& history(unsigned q) const { return extra_[0].part[0][q]; }
  const Simd& diffusivity_gradient(unsigned d, unsigned q) const {
    return extra_[1].part[Jet<dim>::gradient(d)][q];
  }
  const Simd& mesh_velocity(unsigned d, unsigned q) const { return extra_[2 + d].part[0][q]; }

 private:
  void gather_arguments(const Batch<dim>& batch, unsigned q, const LocalFormula& formula);
  Coordinates position(unsigned q, unsigned lane) const;
  void evaluate(const Batch<dim>& batch, const LocalFormula& formula, Coefficient& result);

  const Space<dim>& space_;
  Arguments places_;
  std::vector<double> sizes_;  ///< of the scalars
  std::vector<Jet<dim>> jets_;
  std::vector<Jet<dim>> extra_;
  std::optional<CellField<dim, dim>> positions_;
  std::array<std::vector<double>, simd_width> arguments_;
};

template <int dim>
template <typename Real, typename At>
Real ScalarOnBatch<dim>::argument(unsigned k, const At& at, const Batch<dim>& batch,
                                  unsigned q) const {
  using Part = Jet<dim>;
  if (k < places_.n_scalars) {
    return at(dim + k, Part::value);
  }
  Real square{};
  const auto add_square = [&](double weight, const Real& term) {
    square += weight * (term * term);
  };
  if (k == places_.speed()) {
    for (unsigned c = 0; c < (known.fluid.has_swirl ? 3U : dim); ++c) {
      add_square(1, at(c, Part::value));
    }
    return lane_wise_sqrt(square);
  }
  for (unsigned i = 0; i < dim * dim; ++i) {
    add_square(0.5, at(i / dim, Part::gradient(i % dim)) + at(i % dim, Part::gradient(i / dim)));
  }
  if (batch.is_axisymmetric()) {
    add_square(2, batch.inverse_radius(q) * at(1, Part::value));
  }
  if (known.fluid.has_swirl) {
    add_square(1, at(dim, Part::gradient(0)));
    add_square(1, at(dim, Part::gradient(1)) - batch.inverse_radius(q) * at(dim, Part::value));
  }
  return lane_wise_sqrt(square);
}

}  // namespace efflux
