#include <efflux/flow/momentum_equation.h>
#include <efflux/flow/terms/artificial_viscosity.h>
#include <efflux/flow/terms/backflow.h>
#include <efflux/flow/terms/convection.h>
#include <efflux/flow/terms/divergence_penalty.h>
#include <efflux/flow/terms/navier_slip.h>
#include <efflux/flow/terms/surface_tension.h>

namespace efflux {

template <int dim>
MomentumEquation<dim>::MomentumEquation(SharedOperators<dim>& operators, Flow<dim>& flow,
                                        const SchemeSettings& settings, Terms<dim> added)
    : left_side(operators.space), operators_(operators) {
  const Space<dim>& space = operators.space;
  const Fluid& fluid = operators.problem.fluid;
  if (fluid.viscosity_law) {
    varying_ = add_term<VaryingViscosity<dim>>(space, fluid);
  }
  if (fluid.convection || operators.motion != nullptr) {
    add_term<Convection<dim>>(fluid);
  }
  if (fluid.convection) {
    add_term<BackflowTerm<dim>>(space);
  }
  add_term<DivergencePenalty<dim>>(space, fluid, flow.safeguards.penalty_weight,
                                   flow.safeguards.fading_reynolds, varying_);
  if (settings.artificial_viscosity > 0) {
    add_term<ArtificialViscosity<dim>>(settings.artificial_viscosity);
  }
  if (space.boundaries.any(NavierSlip<dim>::has_friction)) {
    add_term<NavierSlip<dim>>(space, varying_ != nullptr ? varying_->fluid() : fluid);
  }
  if (flow.surface() != nullptr) {
    add_term<SurfaceTension<dim>>(*flow.surface(), operators.problem);
  }
  for (auto& term : added) {
    added_.push_back(
        add_term<AddedTerm<dim>>(std::move(term), space, operators.problem, flow.state()));
  }
}

template <int dim>
void MomentumEquation<dim>::linearize(const KnownFlow& known, double mass, double grad_div) {
  const Fluid& fluid = operators_.problem.fluid;
  left_side.weights = {mass, fluid.viscosity,
                       fluid.form == ViscousForm::traction ? fluid.viscosity : 0, mass * grad_div};
  left_side.tensors.clear();
  left_side.on_faces.clear();
  for (const auto& term : terms_) {
    term->linearize(known, left_side);
  }
}

template <int dim>
void MomentumEquation<dim>::set_load(const KnownFlow& known, const Vector& h, double grad_div,
                                     const Vector& p, Vector& load) {
  const Space<dim>& space = operators_.space;
  Forms<dim>::momentum_load(space, h, grad_div, p, load);
  const Vector* const wind = operators_.problem.fluid.convection ? &known.velocity : nullptr;
  const Vector known_pressure = operators_.body_force.add_load(known.time, load, wind);
  operators_.natural.add_traction(known.time, load);

  set_zero(left_side.wall_load, space.constraints.bent_faces().empty() ? 0 : load.size());
  Forms<dim>::add_wall_pressure(space, -1, p, left_side.wall_load);
  if (!known_pressure.empty()) {
    Forms<dim>::add_wall_pressure(space, -1, known_pressure, left_side.wall_load, Basis::velocity);
  }

  for (const auto& term : terms_) {
    term->add_load(known, left_side, load);
  }
  // The tensors act on u - u*, and their source is the force at u*.
  for (std::size_t index = 0; left_side.weights.has_tensors && index < space.batches.size();
       ++index) {
    CellField<dim, dim> field(space.batches[index], known.velocity);
    left_side.tensors.integrate(space.batches[index], field);
    field.add_to(space.batches[index], load);
  }
}

template <int dim>
void MomentumEquation<dim>::differentiate(const KnownFlow& known) {
  left_side.weights.has_tensors = true;
  for (const auto& term : terms_) {
    term->differentiate(known, left_side);
  }
}

template <int dim>
std::vector<unsigned> MomentumEquation<dim>::scalars() const {
  std::vector<unsigned> all;
  for (const auto& term : terms_) {
    const std::vector<unsigned> read = term->scalars();
    all.insert(all.end(), read.begin(), read.end());
  }
  return all;
}

template <int dim>
void MomentumEquation<dim>::differentiate_by_scalars(const KnownFlow& known,
                                                     FieldCouplings<dim>& couplings) const {
  for (const auto& term : terms_) {
    term->differentiate_by_scalars(known, couplings);
  }
}

template <int dim>
void MomentumEquation<dim>::add_nonlocal_derivative(const KnownFlow& known, const Vector& change,
                                                    Vector& result) const {
  for (const auto& term : terms_) {
    term->add_nonlocal_derivative(known, left_side, change, result);
  }
  if (!operators_.problem.fluid.convection) {
    return;
  }
  if (Vector s = operators_.body_force.known_pressure_change(known.velocity, change); !s.empty()) {
    Forms<dim>::add_wall_pressure(operators_.space, 1, s, result, Basis::velocity);
    scale(s, -1);
    Forms<dim>::add_known_pressure(operators_.space, s, result);
  }
}

template class MomentumEquation<2>;
template class MomentumEquation<3>;

}  // namespace efflux
