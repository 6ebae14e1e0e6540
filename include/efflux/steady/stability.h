#pragma once

#include <efflux/steady/flow_scales.h>

#include <complex>

namespace efflux {

/// A small disturbance of a steady flow: the real part of shape exp(eigenvalue t).
struct Mode {
  std::complex<double> eigenvalue;  ///< the growth rate, and the angular frequency
  double residual;                  ///< of (J + eigenvalue M) shape, relative to its second term
  /// The real and the imaginary part. The velocity's largest component is 1, and real; in a mode
  /// without velocity, a scalar's largest value is.
  std::array<FlowVector, 2> shape;
};

struct Spectrum {
  std::vector<Mode> modes;  ///< from the right, and one of each conjugate pair
  /// False if some could not be found, or not to a small residual.
  bool is_certain = true;
  /// A growth rate within this of 0 is rounding, as that of a motion which no wall resists.
  double neutral_rate = 0;
};

/// Finds the `count` rightmost eigenvalues of -J x = lambda M x, for the flow x at which the
/// equations have been linearised. M is the mass matrix. Collective; throws SolveError.
template <int dim>
Spectrum find_spectrum(const SteadyEquations<dim>& equations, const FlowVector& x, unsigned count);

/// False if the factorisations for that cannot fit in the memory, by a quick forecast. Collective.
template <int dim>
bool spectrum_may_fit(const Space<dim>& space, unsigned n_scalars);

}  // namespace efflux
