#pragma once

#include <efflux/discretization/cell_field.h>
#include <efflux/discretization/space.h>

namespace efflux {

/// The weights in
///   mass (u, v) + viscosity (grad u, grad v) + transposed_viscosity (grad u^T, grad v)
///   + grad_div (div u, div v) + ((w . grad) u, v) - <min(w . n, 0) u, v>_outflow / 2,
/// where the terms in the wind w are there only with `convection`.
struct MomentumTerms {
  double mass = 0;
  double viscosity = 0;
  double transposed_viscosity = 0;
  double grad_div = 0;
  bool convection = false;

  /// The diffusion that stands in for all three of those terms where components are kept apart.
  /// Only a share of grad_div counts, since solenoidal fields feel none of it.
  double mean_viscosity(unsigned dim) const {
    return viscosity + transposed_viscosity / dim + grad_div_share * grad_div;
  }
  static constexpr double grad_div_share = 0.05;
};

/// The left side of the velocity step, without a matrix.
template <int dim>
class MomentumOperator {
 public:
  explicit MomentumOperator(const Space<dim>& on);

  const Space<dim>& space;
  MomentumTerms terms;

  void set_wind(const Vector& wind);

  /// Adds c h |u| / 2 to the viscosity, with h the root of the cell's volume.
  void set_artificial_viscosity(double c, const Vector& u);

  /// From a complete vector to a local one.
  void apply(const Vector& u, Vector& result) const;

  /// Adds the part of the product that is right at nodes whose cells all lie in `batches`.
  void add_part(const std::vector<unsigned>& batches, const Vector& u, Vector& result) const;

  /// The matrix of `of_terms` with the current wind, with the boundary conditions applied.
  void assemble(const MomentumTerms& of_terms, LocalMatrix<double>& matrix) const;

  /// The matrix that acts on each component alone: the terms that couple them are left out.
  /// Between nodes that ranks share, convection is made skew, so each rank's part is stable alone.
  void assemble_one_component(LocalMatrix<float>& matrix) const;

 private:
  struct Backflow {
    const BoundaryFace<dim>* face;
    std::array<double, n_points<dim - 1>> rate;  ///< -min(w . n, 0) / 2
  };

  template <int components>
  void integrate(const MomentumTerms& weights, const Batch<dim>& batch,
                 CellField<dim, components>& u) const;

  void add_batch(const Batch<dim>& batch, const Vector& u, Vector& result) const;
  void add_backflow(const Vector& u, Vector& result) const;

  template <typename Number>
  void add_backflow(LocalMatrix<Number>& matrix) const;

  std::vector<std::array<Simd, dim>> wind_;  ///< in cell widths, times the quadrature weight
  std::vector<Simd> artificial_viscosity_;
  std::vector<Backflow> backflow_;
};

}  // namespace efflux
