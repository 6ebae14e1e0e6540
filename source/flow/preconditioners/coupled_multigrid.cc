#include <efflux/flow/preconditioners/coupled_multigrid.h>

#include <deal.II/lac/full_matrix.h>

namespace efflux {

template <int dim>
void CoupledMultigrid<dim>::build(const Vector& wind, double speed, double mass) {
  smoother_.build(wind, upwinding_);
  coarse_.build(wind, speed, mass);
  find_outlet_flows();
}

template <int dim>
bool CoupledMultigrid<dim>::strengthen() {
  constexpr double strong_upwinding = 0.25;
  return std::exchange(upwinding_, strong_upwinding) < strong_upwinding;
}

template <int dim>
void CoupledMultigrid<dim>::find_outlet_flows() {
  outlet_flows_.clear();
  outlet_rates_.clear();
  for (unsigned j = 0; j < operators_.outlets.size(); ++j) {
    Vector unit(operators_.outlets.size());
    unit[j] = 1;
    Vector force = space_.zero_velocity();
    operators_.outlets.add_pressures(-1, unit, force);
    space_.velocity_nodes.assemble(force);
    space_.constraints.project(force);
    outlet_flows_.push_back(cycle(force, space_.zero_pressure()));
    outlet_rates_.push_back(operators_.outlets.rates(outlet_flows_.back().velocity));
  }
}

template <int dim>
void CoupledMultigrid<dim>::find_rest(const Vector& force, const Change& x) {
  set_zero(rest_, force.size());
  if (!x.pressure.empty()) {
    operators_.coupling().add_forces(-1, x.pressure, x.outlets, rest_);
  }
  momentum_.add_and_assemble(x.velocity, rest_);
  combine(rest_, 1, force, -1, rest_);
  space_.constraints.project(rest_);
}

template <int dim>
auto CoupledMultigrid<dim>::cycle(const Vector& force, const Vector& source) -> Change {
  Change x{{}, {}, Vector(operators_.outlets.size())};
  smoother_.apply(force, x.velocity);
  find_rest(force, x);
  Vector divergence;
  operators_.coupling().test_divergence(x.velocity, divergence);
  add(divergence, 1, source);
  operators_.closed.remove_totals(divergence);
  coarse_.correct(rest_, std::move(divergence), step_, x.pressure);
  add(x.velocity, 1, step_);
  find_rest(force, x);
  smoother_.apply(rest_, step_);
  add(x.velocity, 1, step_);
  return x;
}

/// Woodbury's formula adds to the cycle what the outlets' pressures drive.
template <int dim>
auto CoupledMultigrid<dim>::apply(const Vector& force, const Vector& source, const Vector& gaps,
                                  const Vector& impedances) -> Change {
  Change change = cycle(force, source);
  const unsigned size = gaps.size();
  if (size == 0) {
    return change;
  }
  dealii::FullMatrix<double> inverse(size, size);
  for (unsigned i = 0; i < size; ++i) {
    for (unsigned j = 0; j < size; ++j) {
      inverse(i, j) = (i == j ? 1 : 0) - impedances[i] * outlet_rates_[j][i];
    }
  }
  inverse.gauss_jordan();
  Vector left = operators_.outlets.rates(change.velocity);
  multiply(left, impedances);
  add(left, 1, gaps);
  for (unsigned i = 0; i < size; ++i) {
    change.outlets[i] = dot(&inverse(i, 0), left.data(), size);
    add(change.velocity, change.outlets[i], outlet_flows_[i].velocity);
    add(change.pressure, change.outlets[i], outlet_flows_[i].pressure);
  }
  return change;
}

template class CoupledMultigrid<2>;
template class CoupledMultigrid<3>;

}  // namespace efflux
