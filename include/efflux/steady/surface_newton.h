#pragma once

#include <efflux/flow/motion/free_surface.h>
#include <efflux/steady/flow_scales.h>

namespace efflux {

/// A step of Newton's method for a flow x and the shift s of its free surfaces together.
struct SurfaceCorrection {
  FlowVector change;
  Vector shift;  ///< of all nodes
  unsigned iterations;
  bool is_solved;
};

/// The surfaces are steady when F = <u . n, z> vanishes. This eliminates x with the factors of J,
/// and solves for s by GMRES, with the derivatives by s as differences. Where the volume is given,
/// its error is spread over F, whose sum would otherwise tell nothing.
///
/// The equations must have been linearised at x. Collective; throws SolveError.
template <int dim>
SurfaceCorrection correct_with_surface(SteadyEquations<dim>& equations, FreeSurface<dim>& surface,
                                       const FlowVector& x, const FlowVector& residual,
                                       const FlowScales& scales, bool may_shift);

}  // namespace efflux
