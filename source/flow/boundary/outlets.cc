#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/flow/boundary/outlets.h>
#include <efflux/flow/shared_operators.h>

namespace efflux {

template <int dim>
Outlets<dim>::Record::Record(const LumpedBoundary& boundary, Ledger& totals)
    : prefix("outlet/" + boundary.name + "/"),
      is_known(totals.flag(prefix + "is_known")),
      pressure(totals.number(prefix + "pressure")),
      increment(totals.number(prefix + "increment/0")),
      older_increment(totals.number(prefix + "increment/1")),
      variables(boundary.model->n_variables()) {
  for (unsigned i = 0; i < variables.size(); ++i) {
    const std::string key = prefix + "stored" + (i == 0 ? "" : std::to_string(i)) + "/";
    for (unsigned level = 0; level < highest_order; ++level) {
      variables[i][level] = &totals.number(key + std::to_string(level));
    }
  }
}

template <int dim>
Outlets<dim>::Outlets(SharedOperators<dim>& operators, State& state)
    : operators_(operators),
      faces_(operators.outlets),
      state_(state),
      on_move_(operators.space.follow([this] { modes_.reset(); })) {
  for (const LumpedBoundary* boundary : faces_.boundaries) {
    records_.emplace_back(*boundary, state.totals);
  }
}

template <int dim>
Vector Outlets<dim>::pressures() const {
  Vector values;
  for (const Record& record : records_) {
    values.push_back(record.pressure);
  }
  return values;
}

template <int dim>
LumpedStep Outlets<dim>::step_of(unsigned outlet, const Bdf* bdf, double time) const {
  LumpedStep step{time, bdf != nullptr ? bdf->leading : 0, {}};
  for (const auto& levels : records_[outlet].variables) {
    double& known = step.history.emplace_back(0);
    for (unsigned level = 0; bdf != nullptr && level < bdf->history.size(); ++level) {
      known += bdf->history[level] * *levels[level];
    }
  }
  return step;
}

template <int dim>
void Outlets<dim>::push_level(unsigned outlet, const LumpedStep& step, double pressure,
                              double rate) {
  Record& record = records_[outlet];
  const std::vector<double> values =
      faces_.boundaries[outlet]->model->variables(step, pressure, rate);
  if (values.size() != record.variables.size()) {
    throw RunError("the model of boundary " + in_quotes(faces_.boundaries[outlet]->name) +
                   " gives another number of variables than it has");
  }
  for (unsigned i = 0; i < values.size(); ++i) {
    const auto& levels = record.variables[i];
    for (unsigned level = highest_order - 1; level > 0; --level) {
      *levels[level] = record.is_known ? *levels[level - 1] : values[i];
    }
    *levels[0] = values[i];
  }
  record.is_known = true;
  record.pressure = pressure;
}

template <int dim>
void Outlets<dim>::take_given_level(const Vector& u) {
  const Vector rates = faces_.rates(u);
  for (unsigned i = 0; i < faces_.size(); ++i) {
    push_level(i, step_of(i, nullptr, state_.time), faces_.boundaries[i]->pressure, rates[i]);
  }
}

template <int dim>
void Outlets<dim>::refresh(const Vector& u, const Vector& p) {
  for (unsigned i = 0; i < faces_.size(); ++i) {
    if (!records_[i].is_known) {
      const double pressure = faces_.means(p)[i];
      push_level(i, step_of(i, nullptr, state_.time), pressure, faces_.rates(u)[i]);
    }
  }
  impose(pressures());
}

template <int dim>
void Outlets<dim>::begin_step(const Bdf* bdf, double time) {
  law_ = {};
  steps_.clear();
  for (unsigned i = 0; i < faces_.size(); ++i) {
    const auto [rest, impedance] =
        faces_.boundaries[i]->model->law(steps_.emplace_back(step_of(i, bdf, time)));
    if (impedance < 0) {
      throw RunError("the model of boundary " + in_quotes(faces_.boundaries[i]->name) +
                     " has a negative impedance at t = " + to_text(time));
    }
    law_.rest.push_back(rest);
    law_.impedance.push_back(impedance);
  }
  impose(law_.rest);
}

template <int dim>
void Outlets<dim>::impose(const Vector& pressures) const {
  for (unsigned i = 0; i < faces_.size(); ++i) {
    faces_.boundaries[i]->pressure = pressures[i];
  }
}

template <int dim>
Vector Outlets<dim>::past_increments(const std::vector<double>& weights) const {
  Vector sums;
  for (const Record& record : records_) {
    sums.push_back(weights[0] * record.increment +
                   (weights.size() > 1 ? weights[1] * record.older_increment : 0));
  }
  return sums;
}

/// Each h_j is harmonic: 1 on its outlet, and 0 on the other natural boundaries.
template <int dim>
const OutletModes<dim>& Outlets<dim>::modes() {
  if (!modes_) {
    std::vector<Vector> shapes;
    for (LumpedBoundary* const outlet : faces_.boundaries) {
      const double pressure = std::exchange(outlet->pressure, 1);
      shapes.push_back(operators_.natural.normal_load(
          0, [outlet](const auto& side) { return side.lumped.get() == outlet; }));
      outlet->pressure = pressure;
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
void Outlets<dim>::accept(const Vector& u) {
  for (unsigned i = 0; i < faces_.size(); ++i) {
    // The law has the flow rate of a split step's corrected velocity, which u lacks.
    const double rate = law_.impedance[i] > 0
                            ? (next_pressures_[i] - law_.rest[i]) / law_.impedance[i]
                            : faces_.rates(u)[i];
    push_level(i, steps_[i], next_pressures_[i], rate);
    records_[i].older_increment = std::exchange(records_[i].increment, next_increments_[i]);
  }
  impose(next_pressures_);
}

template class Outlets<2>;
template class Outlets<3>;

}  // namespace efflux
