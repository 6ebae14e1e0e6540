#pragma once

#include <efflux/flow/forms/momentum_operator.h>

// The numbers of a step by which its preconditioner is chosen. All but the first two are
// collective.

namespace efflux {

template <int dim>
bool has_hexahedra(const Space<dim>& space) {
  return dim == 3 && !space.reference.kind.is_simplex;
}

/// The grad-div length, in mean cell widths.
template <int dim>
double grad_div_cells(const MomentumOperator<dim>& momentum) {
  return std::sqrt(momentum.weights.grad_div / momentum.weights.mass) / momentum.space.mean_edge();
}

/// The square of the number of cells that viscosity reaches across in one step, as a mean over the
/// volume. ILU copes with a cell's thinnest direction, so its width is that of the others.
template <int dim>
double diffusion_number(const MomentumOperator<dim>& momentum);

/// Whether in one step neither the wind nor viscosity reaches far beyond any cell.
template <int dim>
bool is_short_step(const MomentumOperator<dim>& momentum);

/// Roughly, the condition number of the matrix without convection.
template <int dim>
double condition_number(const MomentumOperator<dim>& momentum);

}  // namespace efflux
