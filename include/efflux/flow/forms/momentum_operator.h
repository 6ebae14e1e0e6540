#pragma once

#include <efflux/flow/terms/backflow.h>
#include <efflux/flow/terms/divergence_penalty.h>
#include <efflux/flow/terms/extra_term.h>
#include <efflux/flow/terms/varying_viscosity.h>

namespace efflux {

/// The weights in
///   mass (u, v) + viscosity (grad u, grad v) + transposed_viscosity (grad u^T, grad v)
///   + (grad_div + gamma) (div u, div v) + ((w . grad) u, v) - <min(w . n, 0) u, v>_guarded / 2
///   + delta ((w . grad) u, (w . grad) v) + epsilon (grad u, grad v),
/// where the terms in the wind w are there only with `convection`, and gamma, delta and epsilon
/// only with `penalty`.
struct MomentumWeights {
  double mass = 0;
  double viscosity = 0;
  double transposed_viscosity = 0;
  double grad_div = 0;
  bool convection = false;
  bool penalty = false;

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
  MomentumWeights weights;
  ExtraTerms<dim> extra_terms;
  /// Its excess adds to both viscosities of `terms`, which must be its mean.
  std::optional<VaryingViscosity<dim>> varying_viscosity;

  bool follows_the_flow() const {
    return weights.convection || weights.penalty || varying_viscosity;
  }

  void set_wind(const Vector& wind);

  /// Adds c h |u| / 2 to the viscosity, with h the batch's width.
  void set_artificial_viscosity(double c, const Vector& u);

  /// Sets gamma, delta and epsilon, with |u| the root mean square over the cell. After `set_wind`.
  void set_penalty(const DivergencePenalty& penalty, const Vector& u);

  /// The pressure that the load holds: p, and s on the velocity's nodes, which may be empty.
  void set_known_pressure(const Vector& p, const Vector& s);
  /// Adds -<p + s, v . n>_S, as Forms explains, to a local vector. Only a solve does so: it is a
  /// part of the wall's force, which the load's residual must keep.
  void add_wall_reaction(Vector& load) const;

  /// At a batch's Gauss points, in cell widths and times the weight. After `set_wind`.
  const std::array<Simd, dim>* wind_in(const Batch<dim>& batch) const {
    return &wind_[std::size_t{batch.index} * batch.n_points()];
  }
  /// gamma there, or 0.
  Simd penalty_in(const Batch<dim>& batch) const {
    return weights.penalty ? penalty_[batch.index] : Simd{};
  }
  const BackflowTerm<dim>& backflow() const { return backflow_; }
  /// The most cells that the wind crosses in unit time, by each cell's mean. Collective.
  double fastest_crossing() const;
  /// Whether it has no terms but those of FloatMomentum, on any rank. Collective.
  bool has_only_common_terms() const;

  /// What resists a change of volume there: all viscosities and grad-div terms.
  Simd bulk_viscosity(const Batch<dim>& batch) const;

  /// From a complete vector to a local one.
  void apply(const Vector& u, Vector& result) const;

  /// Adds the part of that product which `assemble` leaves out.
  void add_unassembled(const Vector& u, Vector& result) const;

  /// Adds the part of the product that is right at nodes whose cells all lie in `batches`.
  void add_part(const std::vector<unsigned>& batches, const Vector& u, Vector& result) const;

  /// The matrix, with the boundary conditions applied. Its symmetric part leaves out the extra
  /// terms, and those that follow the flow.
  void assemble(LocalMatrix<double>& matrix, bool only_symmetric_part = false) const;

  /// The matrix that acts on each component alone: the terms that couple them are left out.
  /// Convection that brings energy in would break an incomplete factorisation. So every natural
  /// boundary is guarded here, and convection is made skew between nodes that ranks share.
  /// Above degree 2 it is the stand-in of LowOrderForm.
  void assemble_one_component(LocalMatrix<float>& matrix) const;
  LocalMatrix<float> one_component_pattern() const;
  bool has_low_order_matrix() const { return space.reference.degree > 2; }

 private:
  template <int components, typename Cell>
  void integrate(const MomentumWeights& weights, const Batch<dim>& batch,
                 CellField<dim, components, Basis::velocity, Cell>& u) const;

  template <typename Cell>
  void add_batch(const Batch<dim>& batch, const Vector& u, Vector& result) const;
  void add_extra_terms(const Batch<dim>& batch, const Vector& u, Vector& result) const;

  template <typename Cell>
  void add_quadratic_cells(LocalMatrix<float>& matrix) const;
  void add_sub_cells(LocalMatrix<float>& matrix) const;

  /// The time in which the wind crosses a cell's subdivision; 0 in still cells.
  Simd crossing_time(const Batch<dim>& batch) const;

  // At each Gauss point.
  Array<std::array<Simd, dim>> wind_;  ///< in cell widths, times the quadrature weight
  std::vector<Simd> artificial_viscosity_;
  // For each batch.
  std::vector<Simd> penalty_;           ///< gamma
  std::vector<Simd> noise_viscosity_;   ///< epsilon
  std::vector<Simd> streamline_delay_;  ///< delta
  std::vector<bool> has_delay_;

  std::vector<double> wall_pressures_;  ///< at the Gauss points of S
  Vector nodal_wind_;                   ///< for the stand-in
  BackflowTerm<dim> backflow_;
};

}  // namespace efflux
