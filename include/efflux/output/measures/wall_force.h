#pragma once

#include <efflux/flow/flow.h>
#include <efflux/flow/sensitivity.h>
#include <efflux/transport/transport.h>

namespace efflux {

/// The force and the torque of the fluid on a part of the boundary, over the density.
///
/// On a wall it is the residual of the velocity step, tested with a function that is 1 there: that
/// is more accurate than a surface integral. The function reaches onto neighbouring walls, whose
/// share is taken out by a surface integral. A natural boundary has no residual, and gets one too.
template <int dim>
class WallForce {
 public:
  WallForce(const Flow<dim>& flow, const Transport<dim>& transport,
            const std::vector<unsigned>& patches, const Point<dim>& pivot);

  /// The force, and then the torque: in 2D about z, or about the axis if there is one.
  using Load = Tensor<1, dim == 2 ? 3 : 6>;

  /// This rank's share. `scratch` is any vector.
  Load operator()(const Flow<dim>& flow, Vector& scratch) const;
  /// Adds the derivative of weights . load for a computed flow, with the viscosity on the faces
  /// held fixed.
  void add_derivative(const Flow<dim>& flow, Load weights, Sensitivity& sum) const;

 private:
  /// The integral of the traction on the fluid times a weight, over one face.
  struct SurfaceTerm {
    const BoundaryFace<dim>* face;
    std::vector<double> weights;
    std::vector<Tensor<1, dim>> arms;  ///< the weights for the torque
  };

  static Load load_of(double weight, const Tensor<1, dim>& arm, const Tensor<1, dim>& force);
  Load integrate(const std::vector<SurfaceTerm>& terms, const Flow<dim>& flow) const;

  const Transport<dim>& transport_;
  std::vector<unsigned> patches_;
  ViscousForm form_;  ///< as in the residual
  Point<dim> pivot_;
  std::vector<unsigned> nodes_;  ///< where the test function is not 0
  std::vector<double> test_values_;
  std::vector<unsigned> batches_;
  std::vector<SurfaceTerm> corrections_;
  std::vector<SurfaceTerm> whole_surface_;
  /// Moving walls in the open form, whose stress lacks nu grad u^T n. That has a torque.
  std::vector<const BoundaryFace<dim>*> moving_faces_;
};

}  // namespace efflux
