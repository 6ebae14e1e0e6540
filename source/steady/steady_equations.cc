#include <efflux/steady/steady_equations.h>

namespace efflux {

template <int dim>
KnownFlow SteadyEquations<dim>::known_flow() const {
  static const Vector none;
  return {velocity_, wind_, velocity_, velocity_,   none,
          time_,     {1},   inertia,   dual_stress, addresses_of(scalars_)};
}

template <int dim>
KnownTransport SteadyEquations<dim>::known_transport() const {
  return {velocity_, addresses_of(scalars_), time_, fluid(), inertia};
}

template <int dim>
void SteadyEquations<dim>::impose(FlowVector& x) const {
  if (unknowns.has_flow) {
    space.constraints.impose(x.velocity, time_);
  }
  for (const unsigned k : unknowns.scalars) {
    transport.scalars[k].boundary.impose(x.scalars[k], time_);
  }
}

template <int dim>
FlowVector SteadyEquations<dim>::residual(const FlowVector& x) {
  is_transposed_ = false;
  velocity_ = wind_ = x.velocity;
  scale(wind_, inertia);
  scalars_ = x.scalars;
  const KnownFlow known = known_flow();
  outlets_.begin_step(nullptr, time_);
  momentum_.linearize(known, 0);

  FlowVector rows = layout.zero();
  if (unknowns.has_flow) {
    Vector load;
    momentum_.set_load(known, space.zero_velocity(), 0, space.zero_pressure(), load);
    momentum_.left_side.add_wall_load(load);
    momentum_.left_side.apply(velocity_, rows.velocity);
    add(rows.velocity, -1, load);
  }
  for (const unsigned k : unknowns.scalars) {
    transport.scalars[k].form.residual(known_transport(), rows.scalars[k]);
  }
  rows = complete(x, std::move(rows));
  // A floating scalar can have no net gain, but the mesh's errors leave a slight one.
  for (const unsigned k : unknowns.scalars) {
    if (const CarriedScalar<dim>& each = transport.scalars[k]; each.floats()) {
      const double net = space.velocity_nodes.mean_and_spread(rows.scalars[k]).first *
                         space.velocity_nodes.n_global;
      add(rows.scalars[k], -net / space.sizes.volume, each.node_volumes());
    }
  }
  return rows;
}

template <int dim>
FlowVector SteadyEquations<dim>::linearize(const FlowVector& x) {
  FlowVector result = residual(x);
  scalar_blocks_.clear();
  scalar_mass_.clear();
  if (unknowns.has_flow) {
    momentum_.differentiate(known_flow());
    momentum_.differentiate_by_scalars(known_flow(), scalar_blocks_);
  }
  least_diffusivity_ = HUGE_VAL;
  for (const unsigned k : unknowns.scalars) {
    least_diffusivity_ = std::min(least_diffusivity_, transport.scalars[k].form.differentiate(
                                                          known_transport(), unknowns.has_flow,
                                                          scalar_blocks_, scalar_mass_));
  }
  return result;
}

/// The other blocks are symmetric, once the outlets' pressures are eliminated.
template <int dim>
void SteadyEquations<dim>::transpose() {
  momentum_.left_side.transpose(wind_);
  scalar_blocks_.transpose();
  scalar_mass_.transpose();
  is_transposed_ = true;
}

template <int dim>
FlowVector SteadyEquations<dim>::apply_derivative(const FlowVector& change,
                                                  double scalar_shift) const {
  FlowVector rows = layout.zero();
  if (unknowns.has_flow) {
    momentum_.left_side.apply(change.velocity, rows.velocity);
  }
  if (unknowns.has_flow && !is_transposed_) {
    momentum_.add_nonlocal_derivative(known_flow(), change.velocity, rows.velocity);
  }
  if (!unknowns.scalars.empty()) {
    scalar_blocks_.add_product(1, change.velocity, change.scalars, rows.velocity, rows.scalars);
    scalar_mass_.add_product(scalar_shift, change.velocity, change.scalars, rows.velocity,
                             rows.scalars);
  }
  return complete(change, std::move(rows));
}

template <int dim>
FlowVector SteadyEquations<dim>::product(const FieldCouplings<dim>& couplings,
                                         const FlowVector& x) const {
  FlowVector rows = layout.zero();
  couplings.add_product(1, x.velocity, x.scalars, rows.velocity, rows.scalars);
  assemble(rows);
  return rows;
}

template <int dim>
void SteadyEquations<dim>::assemble(FlowVector& rows) const {
  space.velocity_nodes.assemble(rows.velocity);
  space.constraints.project(rows.velocity);
  for (const unsigned k : unknowns.scalars) {
    space.velocity_nodes.assemble(rows.scalars[k]);
    transport.scalars[k].boundary.project(rows.scalars[k]);
  }
}

template <int dim>
FlowVector SteadyEquations<dim>::complete(const FlowVector& x, FlowVector rows) const {
  if (unknowns.has_flow) {
    operators.coupling().add_forces(-1, x.pressure, x.outlets, rows.velocity);

    operators.coupling().test_divergence(x.velocity, rows.pressure);
    operators.closed.remove_totals(rows.pressure);
    scale(rows.pressure, -1);

    rows.outlets = operators.outlets.rates(x.velocity);
    multiply(rows.outlets, impedances());
    combine(rows.outlets, 1, x.outlets, -1, rows.outlets);
  }
  assemble(rows);
  return rows;
}

template class SteadyEquations<2>;
template class SteadyEquations<3>;

}  // namespace efflux
