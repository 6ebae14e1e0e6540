#include <efflux/adaptivity/marking.h>
#include <efflux/adaptivity/weighted_residual.h>

namespace efflux {

template <int dim>
WeightedResidual<dim>::WeightedResidual(const LocalMesh<dim>& lower,
                                        SteadyEquations<dim>& equations, FlowVector x)
    : space_(equations.space),
      lowering_(space_.mesh, lower),
      raising_(lower, space_.mesh),
      start_(x),
      residual_(equations.residual(x)) {
  equations.impose(x);
  combine(missed_data_, 1, x.velocity, -1, start_.velocity);
}

template <int dim>
Vector WeightedResidual<dim>::per_cell(Basis basis, const Vector& a, const Vector& b) const {
  const Nodes& nodes = space_.mesh.nodes(basis);
  Vector counts(nodes.n_local);
  for (const unsigned node : nodes.in_cells) {
    ++counts[node];
  }
  nodes.sum_copies(counts);
  const std::size_t n = nodes.components(a);
  Vector sums(space_.mesh.n_cells());
  for (std::size_t k = 0; k < nodes.in_cells.size(); ++k) {
    const unsigned node = nodes.in_cells[k];
    sums[lowering_.cell_for(k / nodes.per_cell)] +=
        dot(&a[n * node], &b[n * node], n) / counts[node];
  }
  return sums;
}

template <int dim>
Vector WeightedResidual<dim>::beyond_lower_degree(Basis basis, unsigned components,
                                                  const Vector& z) const {
  Vector rest = raising_(basis, components, lowering_(basis, components, z));
  combine(rest, 1, z, -1, rest);
  return rest;
}

template <int dim>
Vector WeightedResidual<dim>::shares(const Adjoint& adjoint, const FlowVector& solved,
                                     const FlowScales& scales, double error) const {
  const FlowVector& z = adjoint.weights;
  std::vector<std::pair<double, Vector>> terms{
      {1, per_cell(Basis::velocity, adjoint.reaction, missed_data_)}};
  const auto weigh = [&](Basis basis, unsigned components, const Vector& residual,
                         const Vector& weights) {
    terms.emplace_back(-1,
                       per_cell(basis, residual, beyond_lower_degree(basis, components, weights)));
  };
  weigh(Basis::velocity, dim, residual_.velocity, z.velocity);
  weigh(Basis::pressure, 1, residual_.pressure, z.pressure);
  for (std::size_t k = 0; k < z.scalars.size(); ++k) {
    weigh(Basis::velocity, 1, residual_.scalars[k], z.scalars[k]);
  }
  Vector sizes(space_.mesh.n_cells());
  double unexplained = error;
  for (const auto& [sign, parts] : terms) {
    unexplained -= sign * total(parts);
    for (std::size_t cell = 0; cell < sizes.size(); ++cell) {
      sizes[cell] += std::abs(parts[cell]);
    }
  }

  // The rest comes from the walls' shape, the quadrature and the stabilisation. It is put where the
  // next degree has changed the flow.
  FlowVector change = solved;
  add(change, -1, start_);
  const auto energies_of = [&](unsigned components, const Vector& field) {
    const Vector fine = beyond_lower_degree(Basis::velocity, components, field);
    return per_cell(Basis::velocity, fine, fine);
  };
  Vector energies = energies_of(dim, change.velocity);
  for (std::size_t k = 0; k < z.scalars.size(); ++k) {
    if (space_.velocity_nodes.norm(z.scalars[k]) > 0) {  // the goal depends on it
      add(energies, std::pow(scales.weights().scalars[k], 2), energies_of(1, change.scalars[k]));
    }
  }
  for (unsigned cell = 0; dim == 3 && cell < energies.size(); ++cell) {
    energies[lowering_.cell_for(cell)] *= space_.geometry.edge_range(cell).second;
  }
  add(sizes, std::abs(unexplained), as_shares(std::move(energies)));
  return as_shares(std::move(sizes));
}

template class WeightedResidual<2>;
template class WeightedResidual<3>;

}  // namespace efflux
