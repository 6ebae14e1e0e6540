#pragma once

#include <efflux/discretization/cell_field.h>
#include <efflux/discretization/divergence_penalty.h>
#include <efflux/discretization/space.h>

namespace efflux {

/// The weights in
///   mass (u, v) + viscosity (grad u, grad v) + transposed_viscosity (grad u^T, grad v)
///   + (grad_div + gamma) (div u, div v) + ((w . grad) u, v) - <min(w . n, 0) u, v>_guarded / 2
///   + delta ((w . grad) u, (w . grad) v),
/// where the terms in the wind w are there only with `convection`, and gamma and delta only with
/// `penalty`.
struct MomentumTerms {
  double mass = 0;
  double viscosity = 0;
  double transposed_viscosity = 0;
  double grad_div = 0;
  bool convection = false;
  bool penalty = false;

  bool follow_the_flow() const { return convection || penalty; }

  /// The diffusion that stands in for all three of those terms where components are kept apart.
  /// Only a share of grad_div counts, since solenoidal fields feel none of it.
  double mean_viscosity(unsigned dim) const {
    return viscosity + transposed_viscosity / dim + grad_div_share * grad_div;
  }
  static constexpr double grad_div_share = 0.05;
  static constexpr double penalty_share = 0.4;  ///< likewise of gamma, which is far smaller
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

  /// Sets gamma and delta, with |u| the root mean square over the cell. Call `set_wind` first.
  void set_penalty(const DivergencePenalty& penalty, const Vector& u);

  /// From a complete vector to a local one.
  void apply(const Vector& u, Vector& result) const;

  /// Adds the part of the product that is right at nodes whose cells all lie in `batches`.
  void add_part(const std::vector<unsigned>& batches, const Vector& u, Vector& result) const;

  /// The matrix of `of_terms` with the current wind, with the boundary conditions applied.
  void assemble(const MomentumTerms& of_terms, LocalMatrix<double>& matrix) const;

  /// The matrix that acts on each component alone: the terms that couple them are left out.
  /// Convection that brings energy in would break an incomplete factorisation. So every natural
  /// boundary is guarded here, and convection is made skew between nodes that ranks share.
  void assemble_one_component(LocalMatrix<float>& matrix) const;

 private:
  struct Inflow {
    const BoundaryFace<dim>* face;
    bool is_guarded;
    std::array<double, n_points<dim - 1>> rate;  ///< -min(w . n, 0) / 2
  };

  template <int components>
  void integrate(const MomentumTerms& weights, const Batch<dim>& batch,
                 CellField<dim, components>& u) const;

  /// For each batch: the mean speed at which the wind enters a cell at a given pressure, unguarded.
  std::vector<Simd> entering_speeds() const;
  /// delta is `share` of half the time in which the wind crosses the cell.
  void set_streamline_delay(const Batch<dim>& batch, const Simd& share);

  void add_batch(const Batch<dim>& batch, const Vector& u, Vector& result) const;
  void add_backflow(const Vector& u, Vector& result) const;

  template <typename Number>
  void add_backflow(LocalMatrix<Number>& matrix, bool guards_all) const;

  std::vector<std::array<Simd, dim>> wind_;  ///< in cell widths, times the quadrature weight
  std::vector<Simd> artificial_viscosity_;
  std::vector<Simd> penalty_;  ///< gamma, for each batch
  /// For each batch: delta over the quadrature weight at each point, or nothing where it is 0.
  std::vector<std::vector<Simd>> streamline_delay_;
  std::vector<Inflow> backflow_;  ///< on every natural face
};

}  // namespace efflux
