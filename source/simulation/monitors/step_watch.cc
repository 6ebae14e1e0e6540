#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/simulation/monitors/step_watch.h>

namespace efflux {
namespace {

constexpr double greatest_error = 0.007;  // the sweep finds true errors of up to about twice this
constexpr double aimed_error = 0.002;

/// Rounded down to one digit.
std::string step_advice(double step) {
  const double unit = std::pow(10, std::floor(std::log10(step)));
  return "Set Time/Time step to " + to_text(unit * std::floor(step / unit * (1 + 1e-9))) +
         " or less";
}

}  // namespace

template <int dim>
StepWatch<dim>::Record::Record(const std::string& name, Basis basis, unsigned components,
                               unsigned n_levels, Flow<dim>& flow, Ledger& ledger)
    : nodes(flow.space.mesh.nodes(basis)),
      levels(flow.field("step_error/" + name, basis, components, n_levels, Storage::none)),
      n_known(ledger.count("step_error/" + name + "/levels")),
      steps_to_skip(ledger.count("step_error/" + name + "/steps_to_skip")),
      tail(ledger.number("step_error/" + name + "/tail")),
      size(ledger.number("step_error/" + name + "/size")),
      error(ledger.number("step_error/" + name + "/error")),
      error_time(ledger.number("step_error/" + name + "/time")),
      error_step(ledger.number("step_error/" + name + "/step")) {
  for (unsigned level = 0; level < n_levels; ++level) {
    times.push_back(&ledger.number("step_error/" + name + "/level_time/" + std::to_string(level)));
  }
}

template <int dim>
StepWatch<dim>::StepWatch(const Setup<dim>& setup, Flow<dim>& flow, const Transport<dim>& transport,
                          const DrivingData& data, Ledger& ledger)
    : flow_(flow),
      transport_(transport),
      data_(data),
      is_on_(!setup.settings.problem.is_steady && !setup.settings.is_study()),
      order_(setup.settings.scheme.order),
      has_outlets_(!flow.outlets().empty()),
      decay_(has_outlets_ || setup.problem.fluid.viscosity_law
                 ? 0
                 : setup.problem.fluid.viscosity / std::pow(flow.space.sizes.gap, 2)),
      velocity_("velocity", Basis::velocity, dim, is_on_ ? order_ : 0, flow, ledger),
      pressure_("pressure", Basis::pressure, 1, is_on_ ? order_ : 0, flow, ledger),
      first_pressure_level_(ledger.number("step_error/first_pressure_level")) {
  for (const Scalar& scalar : scalars_of(setup.problem)) {
    scalars_.emplace_back(scalar.field_name(), Basis::velocity, 1, is_on_ ? order_ : 0, flow,
                          ledger);
  }
}

template <int dim>
void StepWatch<dim>::check_data(double step) const {
  if (!is_on_) {
    return;
  }
  if (const auto miss = data_.missed_by(step)) {
    log::warning("the step is too long for the data of " + miss->source +
                 ": near t = " + to_text(miss->time, 3) + " it misses " +
                 to_text(std::min(100 * miss->share, 100.0), 3) + " % of their amplitude. " +
                 step_advice(miss->good_step) + ", or set Time/CFL to have the steps follow them.");
    return;
  }
  const auto& breaks = data_.breaks();
  const auto first = std::find_if(breaks.begin(), breaks.end(),
                                  [](const auto& any) { return any.is_of_velocity; });
  if (first != breaks.end()) {
    log::note("the velocity of " + first->source + " has a jump or a kink near t = " +
              to_text((first->span.begin + first->span.end) / 2, 3) +
              ". With any step, the pressure overshoots for a few steps after such a point.");
  }
}

template <int dim>
void StepWatch<dim>::begin() {
  if (!is_on_) {
    return;
  }
  for (Record& record : scalars_) {
    record.n_known = 0;
    record.steps_to_skip = 2 * order_ + 4;
  }
  velocity_.n_known = pressure_.n_known = 0;
  take_level(velocity_, flow_.velocity());
  // Given values may fit neither the boundary nor the mesh, and a resume may change the data.
  if (data_.start_suddenly() || flow_.measures().norm_square > 0) {
    velocity_.steps_to_skip = pressure_.steps_to_skip = 2 * order_ + 4;
  }
}

template <int dim>
bool StepWatch<dim>::meets_break(bool only_of_velocity) const {
  const State& state = flow_.state();
  const auto& breaks = data_.breaks();
  auto next = std::partition_point(breaks.begin(), breaks.end(), [&](const auto& any) {
    return any.span.end < state.time - state.step;
  });
  for (; next != breaks.end() && next->span.begin <= state.time; ++next) {
    if (next->is_of_velocity || !only_of_velocity) {
      return true;
    }
  }
  return false;
}

template <int dim>
double StepWatch<dim>::take_level(Record& record, const Vector& level) {
  const double time = flow_.state().time;
  double distance = 0;
  if (record.n_known == order_) {
    std::vector<double> steps(order_);
    for (unsigned j = 0; j < order_; ++j) {
      steps[j] = (j == 0 ? time : *record.times[j - 1]) - *record.times[j];
    }
    const std::vector<double> weights = Bdf(steps).extrapolation;
    double square = 0;
    // The oldest level is about to go, so it holds the miss.
    Vector& miss = record.levels.back();
    in_pieces(record.nodes.owned_size(level), [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        miss[i] = weights.back() * miss[i] - level[i];
      }
      for (unsigned j = 0; j + 1 < order_; ++j) {
        for (std::size_t i = begin; i < end; ++i) {
          miss[i] += weights[j] * record.levels[j][i];
        }
      }
      square += dot(&miss[begin], &miss[begin], end - begin);
    });
    distance = std::sqrt(ranks::sum(square) / record.nodes.n_global);
  } else {
    ++record.n_known;
  }
  for (unsigned j = order_; j-- > 0;) {
    *record.times[j] = j == 0 ? time : *record.times[j - 1];
  }
  std::rotate(record.levels.begin(), record.levels.end() - 1, record.levels.end());
  record.levels.front() = level;
  return distance;
}

template <int dim>
void StepWatch<dim>::note_error(Record& record, double error) {
  if (record.steps_to_skip > 0) {
    record.tail = record.steps_to_skip-- > 3 ? 0 : std::max(record.tail, error);
    return;
  }
  record.tail *= 0.9;
  if (error > std::max(record.error, record.tail)) {
    record.error = error;
    record.error_time = flow_.state().time;
    record.error_step = flow_.state().step;
  }
}

template <int dim>
void StepWatch<dim>::observe_scalars() {
  for (const CarriedScalar<dim>& each : transport_.scalars) {
    Record& record = scalars_[each.index];
    record.steps_to_skip = meets_break(false) ? 2 * order_ + 4 : record.steps_to_skip;
    record.size =
        std::max({record.size, each.bounds().range() / 2, 1e-4 * each.bounds().magnitude(),
                  each.scalar.is_swirl ? velocity_.size : 0});
    // The limiter's kinks are the mesh's fault.
    const double kinks = (1U << order_) * each.recent_limiting() / std::sqrt(record.nodes.n_global);
    note_error(record, (take_level(record, each.values()) - kinks) / (order_ + 1));
  }
}

template <int dim>
void StepWatch<dim>::observe() {
  if (!is_on_) {
    return;
  }
  observe_scalars();
  const Space<dim>& space = flow_.space;
  // A jump in a force leaves u a kink, and a true error as large as that kink shows.
  velocity_.steps_to_skip = meets_break(true) ? 2 * order_ + 4 : velocity_.steps_to_skip;
  pressure_.steps_to_skip = meets_break(false) ? 2 * order_ + 4 : pressure_.steps_to_skip;

  const double step = flow_.state().step;
  const auto [level, spread] = space.pressure_nodes.mean_and_spread(flow_.reported_pressure());
  // Fluid at rest, and a pressure that is all but uniform, have only noise to show.
  const double speed = std::sqrt(flow_.measures().norm_square / space.sizes.volume);
  velocity_.size = std::max({velocity_.size, speed, 100 * flow_.noise_speed()});
  if (pressure_.steps_to_skip == 0) {
    first_pressure_level_ = pressure_.size == 0 ? level : first_pressure_level_;
    const double swing = std::abs(level - first_pressure_level_);
    const double resistance = (1 / step + 12 * decay_) * space.sizes.domain_length;
    velocity_.size = std::max(velocity_.size, has_outlets_ ? 0 : 1e-5 * swing / resistance);
    pressure_.size =
        std::max({pressure_.size, spread / std::sqrt(space.n_pressure_unknowns()),
                  (has_outlets_ ? 1 : 1e-3) * swing,
                  0.01 * velocity_.size * (velocity_.size + decay_ * space.sizes.gap)});
  }

  // Where the walls damp faster than the flow changes, its time derivative matters little.
  const auto error_of = [&](double distance, double size) {
    const double change = distance < size ? std::pow(distance / size, 1.0 / order_) : 1;
    return change > 0 ? distance / (order_ + 1) * change / (change + decay_ * step) : 0;
  };
  note_error(velocity_, error_of(take_level(velocity_, flow_.velocity()), velocity_.size));
  // Only lumped models make its level a result, and not a datum.
  Vector pressure = flow_.reported_pressure();
  for (double& entry : pressure) {
    entry -= has_outlets_ ? 0 : level;
  }
  note_error(pressure_, error_of(take_level(pressure_, pressure), pressure_.size));
}

template <int dim>
void StepWatch<dim>::finish() const {
  const auto relative = [](const Record& record) {
    return record.error > 0 ? record.error / record.size : 0;
  };
  std::vector<std::pair<const Record*, std::string>> named{{&velocity_, "the velocity"},
                                                           {&pressure_, "the pressure"}};
  for (const CarriedScalar<dim>& each : transport_.scalars) {
    named.emplace_back(&scalars_[each.index], in_quotes(each.scalar.name));
  }
  const auto& [record, name] = *std::max_element(
      named.begin(), named.end(),
      [&](const auto& a, const auto& b) { return relative(*a.first) < relative(*b.first); });
  const Record& worst = *record;
  const double error = relative(worst);
  const auto& earlier = log::warnings();
  const bool has_advice = std::any_of(earlier.begin(), earlier.end(), [](const std::string& text) {
    return text.find("Time/Time step") != std::string::npos;
  });
  if (error > greatest_error && !has_advice) {
    log::warning("the step is too long for the flow: the error in " + name + " is about " +
                 to_text(std::min(100 * error, 99.0), 2) +
                 " % at t = " + to_text(worst.error_time) + ". " +
                 step_advice(worst.error_step * std::pow(aimed_error / error, 1.0 / order_)) + ".");
  }
}

template class StepWatch<2>;
template class StepWatch<3>;

}  // namespace efflux
