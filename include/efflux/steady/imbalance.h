#pragma once

#include <efflux/steady/flow_scales.h>
#include <efflux/steady/free_translations.h>
#include <efflux/steady/steady_equations.h>

namespace efflux {

/// How far a flow is from solving the steady equations, judged by its residual alone. It does not
/// trust a linear solver, so it has the last word on whether a flow is steady.
struct Imbalance {
  /// The equations must have found this residual last, and lose their derivative. `sizes` are
  /// the larger of the flow before and after the step. Collective.
  template <int dim>
  Imbalance(SteadyEquations<dim>& equations, const FreeTranslations<dim>& translations,
            const FlowVector& x, FlowVector residual, const FlowScales& sizes);

  bool is_small(double tolerance) const {
    return (is_rounding || forces <= tolerance) && divergence <= 1e-6 &&
           scalars <= std::max(tolerance, 1e-12);
  }

  double forces;       ///< the momentum's residual, over that of a fluid at rest
  bool is_rounding;    ///< whether rounding errors alone would leave as much
  double net_force;    ///< along the free translations; it is relative too, and no part of `forces`
  double divergence;   ///< over that of a velocity as large whose nodes point at random
  double scalars = 0;  ///< likewise, the largest of their residuals
};

}  // namespace efflux
