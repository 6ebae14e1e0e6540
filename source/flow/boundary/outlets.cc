#include <efflux/flow/boundary/outlets.h>
#include <efflux/flow/shared_operators.h>

namespace efflux {
namespace {

/// P_c, `level` steps ago.
std::string stored_name(unsigned level) {
  return "stored/" + std::to_string(level);
}

}  // namespace

template <int dim>
Outlets<dim>::Outlets(SharedOperators<dim>& operators, State& state)
    : operators_(operators), faces_(operators.outlets), state_(state) {
  // A checkpoint fills only the numbers that are there.
  for (const char* name : {"is_known", "pressure", "increment/0", "increment/1"}) {
    numbers(name);
  }
  for (unsigned level = 0; level < highest_order; ++level) {
    numbers(stored_name(level));
  }
}

template <int dim>
double& Outlets<dim>::number(unsigned outlet, const std::string& name) const {
  return state_.numbers["outlet/" + faces_.models[outlet]->name + "/" + name];
}

template <int dim>
Vector Outlets<dim>::numbers(const std::string& name) const {
  Vector values;
  for (unsigned i = 0; i < faces_.size(); ++i) {
    values.push_back(number(i, name));
  }
  return values;
}

template <int dim>
void Outlets<dim>::push_level(unsigned outlet, double pressure, double rate) {
  const double stored = pressure - faces_.models[outlet]->proximal * rate;
  const bool is_first = std::exchange(number(outlet, "is_known"), 1) == 0;
  for (unsigned level = highest_order - 1; level > 0; --level) {
    number(outlet, stored_name(level)) = is_first ? stored : number(outlet, stored_name(level - 1));
  }
  number(outlet, stored_name(0)) = stored;
  number(outlet, "pressure") = pressure;
}

template <int dim>
void Outlets<dim>::take_given_level(const Vector& u) {
  const Vector rates = faces_.rates(u);
  for (unsigned i = 0; i < faces_.size(); ++i) {
    push_level(i, faces_.models[i]->pressure, rates[i]);
  }
}

template <int dim>
void Outlets<dim>::refresh(const Vector& u, const Vector& p) {
  for (unsigned i = 0; i < faces_.size(); ++i) {
    if (number(i, "is_known") == 0) {
      push_level(i, faces_.means(p)[i], faces_.rates(u)[i]);
    }
  }
  impose(pressures());
}

template <int dim>
void Outlets<dim>::begin_step(const Bdf* bdf, double time) {
  law_ = {};
  for (unsigned i = 0; i < faces_.size(); ++i) {
    const Windkessel& model = *faces_.models[i];
    const double decay_time = model.distal * model.capacitance;
    double known = model.distal_pressure(time);
    for (unsigned level = 0; bdf != nullptr && level < bdf->history.size(); ++level) {
      known += decay_time * bdf->history[level] * number(i, stored_name(level));
    }
    const double damping = 1 + (bdf != nullptr ? decay_time * bdf->leading : 0);
    law_.rest.push_back(known / damping);
    law_.impedance.push_back(model.proximal + model.distal / damping);
  }
  impose(law_.rest);
}

template <int dim>
void Outlets<dim>::impose(const Vector& pressures) const {
  for (unsigned i = 0; i < faces_.size(); ++i) {
    faces_.models[i]->pressure = pressures[i];
  }
}

template <int dim>
Vector Outlets<dim>::past_increments(const std::vector<double>& weights) const {
  Vector sum;
  set_combination(sum, weights, {numbers("increment/0"), numbers("increment/1")});
  return sum;
}

/// Each h_j is harmonic: 1 on its outlet, and 0 on the other natural boundaries.
template <int dim>
const OutletModes<dim>& Outlets<dim>::modes() {
  if (!modes_) {
    std::vector<Vector> shapes;
    for (Windkessel* const model : faces_.models) {
      const double pressure = std::exchange(model->pressure, 1);
      shapes.push_back(operators_.natural.normal_load(
          0, [model](const auto& side) { return side.windkessel.get() == model; }));
      model->pressure = pressure;
      operators_.elliptic_solver(0).solve(operators_.space.zero_pressure(), shapes.back());
    }
    modes_.emplace(PressureOperator<dim>{operators_.space, 0, 1}, std::move(shapes),
                   faces_.are_all_natural_ones);
  }
  return *modes_;
}

template <int dim>
void Outlets<dim>::propose(Vector pressures) {
  next_pressures_ = std::move(pressures);
  set_zero(next_increments_, faces_.size());
}

template <int dim>
const Vector& Outlets<dim>::settle(const Vector& used, const Vector& rates, double mass,
                                   Vector& pressure) {
  Vector gaps(faces_.size());
  for (unsigned i = 0; i < gaps.size(); ++i) {
    gaps[i] = law_.rest[i] + law_.impedance[i] * rates[i] - used[i];
  }
  next_increments_ = modes().raise(gaps, law_.impedance, mass, pressure);
  combine(next_pressures_, 1, used, 1, next_increments_);
  return next_pressures_;
}

template <int dim>
void Outlets<dim>::accept() {
  for (unsigned i = 0; i < faces_.size(); ++i) {
    const double drop = next_pressures_[i] - law_.rest[i];
    push_level(i, next_pressures_[i], law_.impedance[i] > 0 ? drop / law_.impedance[i] : 0);
    number(i, "increment/1") = std::exchange(number(i, "increment/0"), next_increments_[i]);
  }
  impose(next_pressures_);
}

template class Outlets<2>;
template class Outlets<3>;

}  // namespace efflux
