#pragma once

#include <efflux/flow/flow.h>

namespace efflux {

/// Those of Scheme, as used.
struct SchemeWeights {
  double chi;
  double grad_div;
  double increment_mass;
};

/// The energy in the paper's stability proofs, for equal steps. With psi = p - chi q,
/// |u|_a^2 = |u|^2 + alpha l^2 |div u|^2 and |psi|_P^2 = P(psi, psi), it is for BDF1
///
///   |u|_a^2 + tau chi |q|^2 + tau^2 |psi|_P^2,
///
/// and for BDF2, halved so that the two agree on a steady flow,
///
///   (3 |u^k|_a^2 - |u^{k-1}|_a^2) / 2 + |u^k - u^{k-1}|_a^2 + tau chi |q|^2
///   + (2 tau^2 / 9) (3 |psi|_P^2 + |phi^{k-1}|_P^2 - 2 |phi^k - phi^{k-1}|_P^2).
template <int dim>
double proof_energy(const Flow<dim>& flow, const SchemeWeights& weights, unsigned order);

}  // namespace efflux
