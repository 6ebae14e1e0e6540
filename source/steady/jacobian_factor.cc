#include <efflux/base/ranks.h>
#include <efflux/steady/jacobian_factor.h>

namespace efflux {

/// In 2D the fronts are small, and MUMPS spends most of its time beside their arithmetic. So it
/// gets only what ranks share, and the outlets. In 3D it gets everything.
template <int dim, typename Number>
auto JacobianFactor<dim, Number>::structure() const -> typename SparseLu<Number>::Structure {
  const FlowLayout& layout = equations_.layout;
  constexpr bool condenses = dim == 2;
  const Vector is_kept = condenses ? matrix_.coupled_beyond_cells() : matrix_.is_free();
  const auto [numbers, n_owned] = layout.enumerate(is_kept);
  return {condenses ? matrix_.unknowns_of_cells() : std::vector<std::vector<unsigned>>(),
          [this](const EntryVisit& visit) { matrix_.for_each_place(visit); }, numbers, n_owned};
}

template <int dim, typename Number>
bool JacobianFactor<dim, Number>::factorize(Number shift, double scalars_share) {
  MomentumOperator<dim>& momentum = equations_.velocity_block();
  const MassShift<dim> shifted(momentum, std::real(shift));
  matrix_.assemble(momentum, 1, scalars_share * std::real(shift));
  scales_ = matrix_.scales();
  const ValueSink<Number> sink = lu_.clear();
  matrix_.template add_values<Number>(scales_, 1, 1, sink);
  if constexpr (!std::is_floating_point_v<Number>) {
    MomentumOperator<dim> mass(equations_.space);
    mass.weights.mass = 1;
    matrix_.assemble(mass, 0, scalars_share);
    matrix_.template add_values<Number>(scales_, 0, {0, shift.imag()}, sink);
  }
  return lu_.factorize();
}

template <int dim, typename Number>
auto JacobianFactor<dim, Number>::solve(const Parts& residual) -> Parts {
  const FlowLayout& layout = equations_.layout;
  Parts parts;
  using Real = decltype(std::real(Number()));
  std::array<Vector, std::tuple_size_v<Parts>> flats;
  double size = 0;  // keeps floats in range
  for (unsigned part = 0; part < parts.size(); ++part) {
    flats[part] = layout.flatten_owned(residual[part]);
    multiply(flats[part], scales_.rows);
    size = std::max(size, largest_magnitude(flats[part]));
  }
  size = std::max(ranks::max(size), 1e-300);
  Array<Number> x(layout.n_flat());
  Real* const numbers = reinterpret_cast<Real*>(x.data());
  for (unsigned part = 0; part < parts.size(); ++part) {
    for (std::size_t k = 0; k < x.size(); ++k) {
      numbers[k * parts.size() + part] = flats[part][k] * (1 / size);
    }
  }
  lu_.solve(x);
  for (unsigned part = 0; part < parts.size(); ++part) {
    Vector& flat = flats[part];
    for (std::size_t k = 0; k < x.size(); ++k) {
      flat[k] = size * scales_.columns[k] * numbers[k * parts.size() + part];
    }
    FlowVector& change = parts[part] = layout.unflatten(flat);
    equations_.space.constraints.project(change.velocity);
    equations_.space.velocity_nodes.fill_links(change.velocity);
    equations_.space.pressure_nodes.fill_links(change.pressure);
    equations_.operators.closed.remove_means(change.pressure);
    for (Vector& scalar : change.scalars) {
      equations_.space.velocity_nodes.fill_links(scalar);
    }
  }
  return parts;
}

template class JacobianFactor<2, float>;
template class JacobianFactor<3, float>;
template class JacobianFactor<2, double>;
template class JacobianFactor<3, double>;
template class JacobianFactor<2, std::complex<double>>;
template class JacobianFactor<3, std::complex<double>>;

}  // namespace efflux
