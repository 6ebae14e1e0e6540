#pragma once

#include <efflux/discretization/kernels/cell_field.h>
#include <efflux/discretization/space.h>

namespace efflux {

/// A law with no value at rest is not asked below a small share of the top rate or, if all is at
/// rest, below `rest_rate`.
inline double least_shear_rate(const Fluid& fluid, double top_rate, double rest_rate) {
  const double at_rest = fluid.viscosity_law(0);
  if (at_rest > 0 && std::isfinite(at_rest)) {
    return 0;
  }
  return top_rate > 1e-12 * rest_rate ? 1e-5 * top_rate : rest_rate;
}

/// A viscosity that follows the shear rate of a known velocity w, in the stress 2 nu eps(u).
///
/// Where it rises with the rate, lagging it is unstable. So 2 kappa eps(u - w) is added there, with
/// kappa the rate times the law's slope.
template <int dim>
class VaryingViscosity {
 public:
  VaryingViscosity(const Space<dim>& space, const Fluid& fluid);

  /// Fluid at rest gets the rate `rest_rate`, if the law has no value at 0. Throws SolveError if
  /// the viscosity is not positive. Collective.
  void update(const Vector& w, double rest_rate);

  double least() const { return least_; }
  /// The geometric one, over the volume.
  double mean() const { return mean_; }
  double at(const Tensor<2, dim>& gradient) const;

  /// nu + kappa less the mean, at a batch's Gauss points, and its mean over each cell.
  const Simd* excess_in(const Batch<dim>& batch) const { return &excess_[first_of(batch)]; }
  Simd mean_excess(const Batch<dim>& batch) const;

  /// Adds (2 kappa eps(w), grad v) to a local vector.
  void add_load(Vector& load) const;

  /// Adds -<nu grad u^T n, v> on the natural boundary, in the open form, so that nu grad u n is
  /// what is given there.
  void add_boundary_product(const Vector& u, Vector& result) const;

  /// Adds (2 grad w^T grad nu, grad z): what the stress's divergence has beside a curl.
  void add_pressure_load(Vector& load) const;

 private:
  std::size_t first_of(const Batch<dim>& batch) const {
    return std::size_t{batch.index} * batch.n_points();
  }
  /// Puts the shear rates in `excess_`, and returns the largest.
  double measure_rates();

  const Space<dim>& space_;
  const Fluid& fluid_;
  bool thickens_ = false;
  Vector known_;
  double least_rate_ = 0;
  double least_ = 0;
  double mean_ = 0;
  std::vector<Simd> excess_;
  std::vector<Simd> kappa_;  ///< empty unless it thickens
  std::vector<std::pair<const typename BoundaryFace<dim>::GaussPoint*, double>> on_boundary_;
};

}  // namespace efflux
