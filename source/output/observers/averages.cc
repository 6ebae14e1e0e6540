#include <efflux/base/log.h>
#include <efflux/output/measures/nodal_fields.h>
#include <efflux/output/measures/time_average.h>
#include <efflux/output/observers/averages.h>

namespace efflux {

template <int dim>
Averages<dim>::Averages(const OutputContext<dim>& context, const Walls<dim>& walls)
    : context_(context),
      walls_(walls),
      integrals_{&context.kept_field("integral/velocity", Basis::velocity, dim),
                 &context.kept_field("integral/pressure", Basis::pressure, 1),
                 &context.kept_field("integral/shear", Basis::velocity, dim),
                 &context.kept_field("integral/shear_magnitude", Basis::velocity, 1)},
      asked_from_(context.ledger.number("averages/from", -1)),
      until_(context.ledger.number("averages/until")),
      span_(context.ledger.number("averages/span")) {
  if (context.settings.average_from >= context.end_time) {
    log::warning(context.settings.section.where("Average from") +
                 ": the run ends before the averages begin, so it writes none.");
  }
}

template <int dim>
void Averages<dim>::begin() {
  const double from = context_.settings.average_from;
  const double time = context_.flow.state().time;
  if (std::exchange(asked_from_, from) != from || until_ != time) {
    warn_if_averages_are_late(from, time);
    span_ = 0;
    until_ = time;
    for (Levels* integral : integrals_) {
      set_zero(integral->front(), integral->front().size());
    }
  }
  last_ = sample();
}

template <int dim>
auto Averages<dim>::sample() const -> std::optional<Sample> {
  const Flow<dim>& flow = context_.flow;
  if (!is_about_to_reach(flow.state(), asked_from_)) {
    return {};
  }
  const Nodes& nodes = context_.space.velocity_nodes;
  Vector shear = walls_.shear_stress(flow.velocity()).values;
  Vector magnitude(nodes.n_local);
  for (unsigned node = 0; node < nodes.n_local; ++node) {
    magnitude[node] = vector_at<dim>(shear, node).norm();
  }
  nodes.fill_links(shear);
  nodes.fill_links(magnitude);
  return Sample{flow.velocity(), flow.reported_pressure(), std::move(shear), std::move(magnitude)};
}

template <int dim>
void Averages<dim>::after_step() {
  const State& state = context_.flow.state();
  std::optional<Sample> now = sample();
  if (const double covered = std::min(state.step, state.time - asked_from_);
      covered > 1e-9 * state.step) {
    const double of_last = covered * covered / (2 * state.step);
    for (unsigned i = 0; i < integrals_.size(); ++i) {
      add(integrals_[i]->front(), of_last, (last_ ? *last_ : *now)[i]);
      add(integrals_[i]->front(), covered - of_last, (*now)[i]);
    }
    span_ += covered;
  }
  until_ = state.time;
  last_ = std::move(now);
}

template <int dim>
std::vector<NodalField> Averages<dim>::fields() const {
  if (span_ == 0) {
    return {};
  }
  Sample means;
  for (unsigned i = 0; i < means.size(); ++i) {
    scale(means[i] = integrals_[i]->front(), 1 / span_);
  }
  const auto& [u, p, shear, tawss] = means;
  Vector osi(tawss.size());
  Vector rrt(tawss.size());
  for (unsigned node = 0; node < tawss.size(); ++node) {
    if (tawss[node] > 0) {
      const double net =
          std::clamp(vector_at<dim>(shear, node).norm(), 1e-9 * tawss[node], tawss[node]);
      osi[node] = (1 - net / tawss[node]) / 2;
      rrt[node] = 1 / net;
    }
  }
  return {{"mean_velocity", dim, u},
          nodal_pressure(context_.space, context_.problem.fluid, p, "mean_pressure"),
          {"tawss", 1, tawss},
          {"osi", 1, osi},
          {"rrt", 1, rrt}};
}

template class Averages<2>;
template class Averages<3>;

}  // namespace efflux
