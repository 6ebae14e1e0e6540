#include <efflux/base/error.h>
#include <efflux/base/stopwatch.h>
#include <efflux/base/text.h>
#include <efflux/flow/shared_operators.h>
#include <efflux/flow/terms/shear_rate.h>
#include <efflux/transport/transport.h>

namespace efflux {

template <int dim>
Transport<dim>::Transport(SharedOperators<dim>& operators, Flow<dim>& flow, const Method& method,
                          Profile& profile)
    : is_steady(method.is_steady),
      operators_(operators),
      flow_(flow),
      method_(method),
      profile_(profile) {
  for (unsigned index = 0; index < scalars_of(flow.problem()).size(); ++index) {
    scalars.emplace_back(flow, index, operators.solver_settings);
  }
}

template <int dim>
KnownTransport Transport<dim>::known(double time) const {
  if (needs_shear_floor(fluid_)) {
    const double step = flow_.state().step;
    set_shear_floor(fluid_, shear_rates(flow_.space, fluid_, flow_.velocity(), flow_.scalars()),
                    step > 0 && !is_steady ? 1 / step : 1);
  }
  return {flow_.velocity(), flow_.scalars(), time, fluid_};
}

template <int dim>
void Transport<dim>::start() {
  const auto& earlier = operators_.earlier_flow;
  for (CarriedScalar<dim>& each : scalars) {
    each.start(earlier && each.index < earlier->scalars.size() ? earlier->scalars[each.index]
                                                               : Vector());
    if (is_steady) {
      each.start_search();
    }
  }
  for (CarriedScalar<dim>& each : scalars) {
    each.measure_given_level(known(0));
  }
}

/// As the flow's first levels are, when it starts from an exact solution.
template <int dim>
bool Transport<dim>::is_given(const Scalar& scalar, double time) const {
  return scalar.starts_from_exact && flow_.problem().starts_from_exact() &&
         flow_.state().step_number + 1 < method_.order && time < method_.end_time * (1 - 1e-13);
}

template <int dim>
void Transport<dim>::advance(double step, double time) {
  if (scalars.empty()) {
    return;
  }
  const Timed timed(profile_[Task::scalars]);
  std::vector<CarriedScalar<dim>*> computed;
  std::vector<CarriedScalar<dim>*> given;
  for (CarriedScalar<dim>& each : scalars) {
    if (each.scalar.is_swirl && flow_.is_frozen) {
      Vector same = each.values();
      push(flow_.scalar_levels(each.index), same);
      given.push_back(&each);
    } else if (is_steady) {
      each.conclude_search(known(time));
    } else if (is_given(each.scalar, time)) {
      each.add_exact_level(time);
      given.push_back(&each);
    } else {
      computed.push_back(&each);
    }
  }
  if (!computed.empty()) {
    take_step(step, time, computed);
  }
  for (CarriedScalar<dim>* each : given) {
    each->measure_given_level(known(time));
  }
}

/// A scalar whose equation reads no scalar is linear, and takes one solve. The others take turns
/// at Newton's method, until that has left a small part of what the step has changed.
template <int dim>
void Transport<dim>::take_step(double step, double time,
                               const std::vector<CarriedScalar<dim>*>& computed) {
  constexpr unsigned most_turns = 30;
  const Bdf bdf(flow_.state().steps_with(step, method_.order));
  std::vector<Vector> histories(scalars.size());
  for (CarriedScalar<dim>* each : computed) {
    histories[each->index] = each->add_level(bdf, time);
  }
  const Vector mesh_velocity =
      operators_.motion != nullptr ? operators_.motion->velocity(bdf, time) : Vector();
  KnownTransport now = known(time);
  now.mass = bdf.leading;
  now.mesh_velocity = mesh_velocity.empty() ? nullptr : &mesh_velocity;

  std::vector<CarriedScalar<dim>*> unsettled;
  double first_change = 0;
  for (CarriedScalar<dim>* each : computed) {
    now.history = &histories[each->index];
    const double change = each->improve(now, bdf);
    if (std::any_of(scalars.begin(), scalars.end(),
                    [&](const auto& other) { return each->scalar.reads(other.index); })) {
      unsettled.push_back(each);
      first_change = std::max(first_change, change);
    }
  }
  const double settled =
      std::max(1e-2 * std::min(first_change, 1e-2), 100 * operators_.solver_settings.tolerance);
  for (unsigned turn = 1; !unsettled.empty(); ++turn) {
    double change = 0;
    for (CarriedScalar<dim>* each : unsettled) {
      now.history = &histories[each->index];
      change = std::max(change, each->improve(now, bdf));
    }
    if (change <= settled) {
      break;
    }
    if (turn == most_turns) {
      throw SolveError("the reactions of " + in_quotes(unsettled.front()->scalar.name) +
                       " are too fast for this step; shorten Time/Time step");
    }
  }
  for (CarriedScalar<dim>* each : computed) {
    now.history = &histories[each->index];
    each->conclude_step(now, bdf);
  }
}

template <int dim>
double Transport<dim>::torque_on(const std::vector<unsigned>& patches) const {
  double torque = 0;
  for (std::size_t i = 0; i < patches.size() && fluid_.has_swirl; ++i) {
    torque += scalars.front().balance.diffused(patches[i]);
  }
  return torque;
}

template class Transport<2>;
template class Transport<3>;

}  // namespace efflux
