#include <efflux/flow/terms/formula_forces.h>
#include <efflux/problem/fields.h>

namespace efflux {

template <int dim>
FormulaForces<dim>::FormulaForces(const Problem<dim>& problem, std::vector<LocalFormula> force,
                                  LocalFormula resistance)
    : problem_(problem), force_(std::move(force)), resistance_(std::move(resistance)) {
  for (unsigned k = 0; k < places_.n_scalars; ++k) {
    const bool swirl_acts = scalars_of(problem)[k].is_swirl &&
                            (problem.fluid.convection || resistance_.reads(places_.speed()));
    if (swirl_acts || resistance_.reads(k) ||
        std::any_of(force_.begin(), force_.end(),
                    [k](const LocalFormula& f) { return f.reads(k); })) {
      read_.push_back(k);
    }
  }
}

template <int dim>
std::vector<std::string> FormulaForces<dim>::fields() const {
  std::vector<std::string> names;
  names.reserve(read_.size());
  for (const unsigned k : read_) {
    names.push_back(scalars_of(problem_)[k].name);
  }
  return names;
}

template <int dim>
Force<dim> FormulaForces<dim>::in_fluid(const TermPoint<dim>& at) const {
  for (unsigned i = 0; i < read_.size(); ++i) {
    arguments_[read_[i]] = at.fields[i];
  }
  Force<dim> sum;
  if (!force_.empty()) {
    for (unsigned c = 0; c < dim; ++c) {
      sum.value[c] = force_[c](to_coordinates(at.position), at.time, arguments_.data());
    }
    if (problem_.body_force) {
      sum.value -= problem_.body_force(at.position, at.time);
    }
  }
  if (problem_.fluid.has_swirl && problem_.fluid.convection) {
    sum.value[1] += arguments_[0] * arguments_[0] / at.position[1];
  }
  if (!resistance_.is_zero()) {
    add_drag(at, sum);
  }
  return sum;
}

template <int dim>
void FormulaForces<dim>::add_drag(const TermPoint<dim>& at, Force<dim>& sum) const {
  const double swirl = problem_.fluid.has_swirl ? arguments_[0] : 0;
  double& speed = arguments_[places_.speed()] =
      std::sqrt(at.velocity.norm_square() + swirl * swirl);
  const auto resistance = [&, x = to_coordinates(at.position)] {
    return resistance_(x, at.time, arguments_.data());
  };
  const double k = resistance();
  sum.value -= k * at.velocity;
  for (unsigned c = 0; c < dim; ++c) {
    sum.by_velocity[c][c] = -k;
  }
  if (speed > 0 && resistance_.reads(places_.speed())) {
    const double rise = partial_derivative(resistance, speed, speed);
    sum.by_velocity -= rise / speed * outer_product(at.velocity, at.velocity);
  }
}

template class FormulaForces<2>;
template class FormulaForces<3>;

}  // namespace efflux
