#pragma once

#include <efflux/flow/forms/face_coefficients.h>
#include <efflux/flow/forms/tensor_coefficients.h>

namespace efflux {

/// The coefficients of the momentum operator that are the same everywhere, and which others it has.
/// They are the same on every rank.
struct MomentumWeights {
  double mass = 0;
  double viscosity = 0;
  double transposed_viscosity = 0;
  double grad_div = 0;
  bool convection = false;        ///< it has a wind
  bool penalty = false;           ///< it has a Stabilization for each batch
  bool viscosity_varies = false;  ///< it has `excess_viscosity`, and the two above are the mean
  bool has_tensors = false;       ///< some rank may have `tensors`

  /// The diffusion that stands in for both viscosities and grad-div where components are kept
  /// apart. Only a share of grad_div counts, since solenoidal fields feel none of it.
  double mean_viscosity(unsigned dim) const {
    return viscosity + transposed_viscosity / dim + grad_div_share * grad_div;
  }
  static constexpr double grad_div_share = 0.05;
  static constexpr double penalty_share = 0.4;  ///< the same for gamma, which is far smaller
};

/// The left side of the momentum equation, as a linear operator without a matrix:
///
///   mass (u, v) + ((w . grad) u, v) + (nu grad u + nu_T grad u^T, grad v)
///   + (grad_div + gamma) (div u, div v) + delta ((w . grad) u, (w . grad) v),
///
/// plus TensorCoefficients and FaceCoefficients. It holds only coefficients, and knows nothing of
/// where they come from: each MomentumTerm sets its own. Every product, matrix and preconditioner
/// reads them here, so none can miss a term.
template <int dim>
class MomentumOperator {
 public:
  explicit MomentumOperator(const Space<dim>& on) : space(on) {}

  /// Constant in each cell.
  struct Stabilization {
    Simd grad_div;   ///< gamma
    Simd viscosity;  ///< adds to nu
    Simd delay;      ///< delta
    bool has_delay;  ///< in any cell of the batch
  };

  const Space<dim>& space;
  MomentumWeights weights;
  std::vector<Stabilization> stabilization;  ///< for each batch
  // These two have an entry for each Gauss point, or none.
  std::vector<Simd> artificial_viscosity;  ///< adds to nu
  std::vector<Simd> excess_viscosity;      ///< adds to nu and to nu_T
  TensorCoefficients<dim> tensors{space.batches};
  FaceCoefficients<dim> on_faces{space};

  /// The part of the right side that walls exert, as a local vector; empty if there is none. Only a
  /// solve adds it, so that the residual of the rest is the whole force on a wall.
  Vector wall_load;
  /// Where parts of the right side cancel, a solve measures its error against at least this.
  double least_speed = 0;

  /// Takes w as a complete vector.
  void set_wind(const Vector& wind);
  /// At a batch's Gauss points, in unit coordinates and times the quadrature weight.
  const std::array<Simd, dim>* wind_in(const Batch<dim>& batch) const {
    return &wind_[batch.first_point()];
  }

  /// The mean of |w|^2 over the unit cell.
  const Simd& wind_square_in(const Batch<dim>& batch) const { return wind_squares_[batch.index]; }

  /// Makes it the operator of the adjoint equation, whose wind blows the other way. That is its
  /// transpose, but for the errors of quadrature. `wind` is the one that it has.
  void transpose(Vector wind);

  // Products go from a complete vector to a local one.
  void apply(const Vector& u, Vector& result) const;
  /// Adds the product to a local vector, and assembles the sum. Collective.
  void add_and_assemble(const Vector& u, Vector& result) const;
  /// Adds the part of the product that is right at nodes whose cells all lie in `batches`, without
  /// the tractions on walls.
  void add_part(const std::vector<unsigned>& batches, const Vector& u, Vector& result) const;
  void add_wall_load(Vector& load) const {
    if (!wall_load.empty()) {
      add(load, 1, wall_load);
    }
  }

  /// The matrix, with the boundary conditions applied. Its symmetric part is positive definite: it
  /// leaves out the wind, the stabilisation and the faces, and takes the tensors' isotropic part.
  void assemble(LocalMatrix<double>& matrix, bool only_symmetric_part = false) const;

  /// Calls take(cell, entries) with the cells' matrices of that symmetric part, as
  /// CellMatrix::in_lane gives them. It may do so twice for a cell, and the two then add up.
  void for_each_symmetric_matrix(const std::function<void(unsigned, const double*)>& take) const;

  /// The matrix that acts on each component alone: the terms that couple them are left out.
  /// Convection that brings energy in would break an incomplete factorisation. So every natural
  /// boundary is guarded here, and convection is made skew between nodes that ranks share.
  /// On cubes above degree 2 it is the matrix of LowOrderForm.
  void assemble_one_component(LocalMatrix<float>& matrix) const;
  LocalMatrix<float> one_component_pattern() const;
  bool has_low_order_matrix() const {
    return space.reference.degree > 2 && !space.reference.kind.is_simplex;
  }

  /// All coefficients as one number of each kind for each cell, for the rougher preconditioners.
  struct CellMeans {
    Simd reaction;        ///< adds to the mass
    Simd viscosity;       ///< as one component feels it, without the stabilisation
    Simd stabilization;   ///< what that adds to it
    Simd delay;           ///< delta
    Simd bulk_viscosity;  ///< all that resists a change of volume
  };
  CellMeans means_in(const Batch<dim>& batch) const;

  /// The means of the coefficients of each kind of gradient, for a form that couples components.
  struct Viscosities {
    Simd plain;
    Simd transposed;
    Simd grad_div;
    Simd delay;
  };
  Viscosities viscosities_in(const Batch<dim>& batch) const;

  /// gamma in a batch, or 0.
  Simd penalty_in(const Batch<dim>& batch) const {
    return weights.penalty ? stabilization[batch.index].grad_div : Simd{};
  }
  /// The time in which the wind crosses a cell's subdivision; 0 in still cells.
  Simd crossing_time(const Batch<dim>& batch) const;
  /// The most cells that the wind crosses in unit time, by each cell's mean. Collective.
  double fastest_crossing() const;

  /// Whether it may change from step to step, so that a preconditioner ages.
  bool follows_the_flow() const {
    return weights.convection || weights.penalty || has_varying_symmetric_part();
  }
  bool has_varying_symmetric_part() const {
    return weights.viscosity_varies || weights.has_tensors;
  }
  /// Whether it has no coefficients but those of FloatMomentum, on any rank. Collective.
  bool has_only_common_terms() const;

 private:
  template <int components, typename Cell>
  void integrate(const MomentumWeights& chosen, const Batch<dim>& batch,
                 CellField<dim, components, Basis::velocity, Cell>& u) const;
  template <typename Cell>
  void add_batch(const Batch<dim>& batch, const Vector& u, Vector& result) const;
  template <typename Cell>
  void add_whole_cells(LocalMatrix<float>& matrix) const;
  void add_sub_cells(LocalMatrix<float>& matrix) const;

  Array<std::array<Simd, dim>> wind_;
  Array<Simd> wind_squares_;
  Vector nodal_wind_;  ///< for the low-order matrix
};

}  // namespace efflux
