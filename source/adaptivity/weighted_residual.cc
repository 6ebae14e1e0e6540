#include <efflux/adaptivity/marking.h>
#include <efflux/adaptivity/weighted_residual.h>

namespace efflux {

template <int dim>
WeightedResidual<dim>::WeightedResidual(const LocalMesh<dim>& lower,
                                        SteadyEquations<dim>& equations, FlowVector x)
    : space_(equations.space),
      lowering_(space_.mesh, lower),
      raising_(lower, space_.mesh),
      velocity_(x.velocity),
      residual_(equations.residual(x)),
      missed_data_(std::move(x.velocity)) {
  equations.impose(missed_data_);
  add(missed_data_, -1, velocity_);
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
Vector WeightedResidual<dim>::beyond_lower_degree(Basis basis, const Vector& z) const {
  Vector rest = raising_(basis, lowering_(basis, z));
  combine(rest, 1, z, -1, rest);
  return rest;
}

template <int dim>
Vector WeightedResidual<dim>::shares(const Adjoint& adjoint, const FlowVector& solved,
                                     double error) const {
  const FlowVector& z = adjoint.weights;
  const std::array<std::pair<double, Vector>, 3> terms{
      {{-1, per_cell(Basis::velocity, residual_.velocity,
                     beyond_lower_degree(Basis::velocity, z.velocity))},
       {-1, per_cell(Basis::pressure, residual_.pressure,
                     beyond_lower_degree(Basis::pressure, z.pressure))},
       {1, per_cell(Basis::velocity, adjoint.reaction, missed_data_)}}};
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
  Vector change;
  combine(change, 1, solved.velocity, -1, velocity_);
  change = beyond_lower_degree(Basis::velocity, change);
  Vector energies = per_cell(Basis::velocity, change, change);
  for (unsigned cell = 0; dim == 3 && cell < energies.size(); ++cell) {
    energies[lowering_.cell_for(cell)] *= space_.geometry.edge_range(cell).second;
  }
  add(sizes, std::abs(unexplained), as_shares(std::move(energies)));
  return as_shares(std::move(sizes));
}

template class WeightedResidual<2>;
template class WeightedResidual<3>;

}  // namespace efflux
