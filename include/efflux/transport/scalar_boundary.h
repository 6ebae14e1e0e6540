#pragma once

#include <efflux/discretization/field_couplings.h>
#include <efflux/transport/known_transport.h>

namespace efflux {

/// One scalar's conditions on the boundary: the nodes where its value is given, and elsewhere
///
///   -<q, v> + <b (c - c_in), v>,
///
/// with the given flux q. The second term tells entering fluid a value where nothing else does. Its
/// b is the speed of entry less that of diffusion between nodes, so it vanishes on a mesh that
/// resolves the condition on the flux. All calls are collective.
template <int dim>
class ScalarBoundary {
 public:
  using Face = BoundaryFace<dim>;
  using GaussPoint = typename Face::GaussPoint;

  /// `inflow` is c_in, as a complete vector that the caller keeps up to date.
  ScalarBoundary(const Space<dim>& space, const std::vector<Scalar>& scalars, unsigned index,
                 const Vector& inflow);

  struct Given {
    unsigned node;
    unsigned patch;  ///< whose value wins there
  };
  const std::vector<Given>& given() const { return given_; }
  /// The faces on which the value is given.
  const std::vector<const Face*>& given_faces() const { return given_faces_; }

  /// Gives c its values at that time, and completes it.
  void impose(Vector& c, double time) const;
  /// Sets the entries of the given nodes to 0.
  void project(Vector& x) const;

  /// Those terms at one point.
  struct Term {
    double flux = 0;         ///< into the fluid
    double entry_speed = 0;  ///< b
    double entering = 0;     ///< b (c - c_in)
  };
  Term term_at(const KnownTransport& known, const Face& face, const GaussPoint& point) const;

  /// Adds the terms to a local vector.
  void add_residual(const KnownTransport& known, Vector& residual) const;
  /// Their derivatives by the velocity and the scalars.
  std::vector<typename FieldCouplings<dim>::OnFace> derivatives(const KnownTransport& known) const;

  /// Of the given values, and of c_in wherever it is in use. c must have the given values.
  Bounds data_range(const KnownTransport& known) const;
  /// Of the given fluxes, if the scalar had this value. It includes 0.
  Bounds fluxes_at(const KnownTransport& known, double value) const;

  /// Sets the next step's c_in: c, but for the faces where c_in is in use. So the fluid comes back
  /// with the value with which it left.
  void update_inflow(const KnownTransport& known, Vector& inflow) const;

  double diffusivity_at(const KnownTransport& known, const GaussPoint& point) const;
  /// The speed with which the fluid enters, less that of diffusion between nodes; at least 0.
  double excess_entry_speed(const KnownTransport& known, const GaussPoint& point) const;

 private:
  std::vector<double> arguments_at(const KnownTransport& known, const GaussPoint& point,
                                   const LocalFormula& formula) const;
  bool is_entered(const KnownTransport& known, const Face& face) const;
  bool may_enter(const KnownTransport& known, const Face& face, const GaussPoint& point) const;

  const Space<dim>& space_;
  const Scalar& scalar_;
  unsigned index_;
  const Vector& inflow_;
  std::vector<Given> given_;
  std::vector<const Face*> given_faces_;
  std::vector<const Face*> flux_faces_;  ///< those others that may have a term
  bool has_flux_faces_;                  ///< on any rank
};

}  // namespace efflux
