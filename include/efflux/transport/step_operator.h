#pragma once

#include <efflux/discretization/field_couplings.h>
#include <efflux/transport/known_transport.h>

namespace efflux {

/// What a time step takes implicitly of a scalar's equation, as an operator without a matrix:
///
///   (r, v) + (kappa grad c + tau r w, grad v) + <b c, v>,  r = (mass + reaction) c + w . grad c,
///
/// with the swirl's stress for the swirl. ScalarForm sets the coefficients. Products go from a
/// complete vector to a local one.
template <int dim>
class StepOperator {
 public:
  explicit StepOperator(const Space<dim>& on) : space(on) {}

  /// In single precision, which halves the traffic and is plenty for a step's small change.
  class AtPoint {
   public:
    void set(const std::array<Simd, dim>& in_widths, const Simd& tau) {
      for (unsigned e = 0; e <= dim; ++e) {
        stored_[e] = __builtin_convertvector(e < dim ? in_widths[e] : tau, Stored);
      }
    }
    /// In unit coordinates.
    Simd wind(unsigned e) const { return __builtin_convertvector(stored_[e], Simd); }
    /// tau
    Simd delay() const { return wind(dim); }

   private:
    using Stored = Pack<float, simd_width>;
    std::array<Stored, dim + 1> stored_;
  };
  enum class Stress { of_scalar, open_swirl, whole_swirl };

  const Space<dim>& space;
  double mass = 0;
  double diffusivity = 0;
  Stress stress = Stress::of_scalar;
  Array<AtPoint> at_points;
  // These two have an entry for each Gauss point, or none.
  Array<Simd> diffusivities;  ///< in place of `diffusivity`
  Array<Simd> reactions;
  std::vector<typename FieldCouplings<dim>::OnFace> on_faces;

  void apply(const Vector& c, Vector& result) const;
  /// Adds the part of the product that is right at nodes whose cells all lie in `batches`.
  void add_part(const std::vector<unsigned>& batches, const Vector& c, Vector& result) const;
  /// This rank's share of (reaction c, 1).
  double reaction_integral(const Vector& c) const;

  /// With no given values. Its symmetric part leaves out the wind.
  template <typename Number>
  LocalMatrix<Number> matrix(bool only_symmetric_part) const;

 private:
  template <typename Cell>
  void integrate(const Batch<dim>& batch, bool has_wind,
                 CellField<dim, 1, Basis::velocity, Cell>& c) const;
  template <typename Cell>
  void add_batch(const Batch<dim>& batch, const Vector& c, Vector& result) const;
  void add_faces(const Vector& c, Vector& result) const;
};

}  // namespace efflux
