#include <efflux/base/log.h>
#include <efflux/output/measures/nodal_fields.h>
#include <efflux/output/measures/time_average.h>
#include <efflux/output/observers/averages.h>

namespace efflux {

namespace {

double norm_at(const Vector& field, std::size_t components, unsigned node) {
  return std::sqrt(dot(&field[components * node], &field[components * node], components));
}

}  // namespace

template <int dim>
Averages<dim>::Averages(const OutputContext<dim>& context, const Walls<dim>& walls)
    : context_(context),
      walls_(walls),
      integrals_{&context.kept_field("integral/velocity", Basis::velocity, dim),
                 &context.kept_field("integral/pressure", Basis::pressure, 1),
                 &context.kept_field("integral/shear", Basis::velocity, walls.n_components()),
                 &context.kept_field("integral/shear_magnitude", Basis::velocity, 1)},
      asked_from_(context.ledger.number("averages/from", -1)),
      until_(context.ledger.number("averages/until")),
      span_(context.ledger.number("averages/span")) {
  for (const Scalar& scalar : scalars_of(context.problem)) {
    const std::string name = "integral/" + scalar.field_name();
    integrals_.push_back(&context.kept_field(name, Basis::velocity, 1));
    if (!std::exchange(context.ledger.flag("averages/" + name), true)) {
      asked_from_ = -1;  // a checkpoint without this one has to begin anew
    }
  }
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
  Vector shear = walls_.shear_stress(flow.velocity(), flow.scalars()).values;
  Vector magnitude(nodes.n_local);
  for (unsigned node = 0; node < nodes.n_local; ++node) {
    magnitude[node] = norm_at(shear, walls_.n_components(), node);
  }
  nodes.fill_links(shear);
  nodes.fill_links(magnitude);
  Sample all{flow.velocity(), flow.reported_pressure(), std::move(shear), std::move(magnitude)};
  for (const Vector* scalar : flow.scalars()) {
    all.push_back(*scalar);
  }
  return all;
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
  Sample means(integrals_.size());
  for (unsigned i = 0; i < means.size(); ++i) {
    scale(means[i] = integrals_[i]->front(), 1 / span_);
  }
  const Vector& shear = means[2];
  const Vector& tawss = means[3];
  Vector osi(tawss.size());
  Vector rrt(tawss.size());
  for (unsigned node = 0; node < tawss.size(); ++node) {
    if (tawss[node] > 0) {
      const double net =
          std::clamp(norm_at(shear, walls_.n_components(), node), 1e-9 * tawss[node], tawss[node]);
      osi[node] = (1 - net / tawss[node]) / 2;
      rrt[node] = 1 / net;
    }
  }
  const ScalarVectors all = addresses_of(means);
  std::vector<NodalField> fields =
      velocity_and_scalars(context_.problem, means[0], {all.begin() + 4, all.end()}, "mean_");
  fields.insert(fields.end(),
                {nodal_pressure(context_.space, context_.problem.fluid, means[1], "mean_pressure"),
                 {"tawss", 1, tawss},
                 {"osi", 1, osi},
                 {"rrt", 1, rrt}});
  return fields;
}

template class Averages<2>;
template class Averages<3>;

}  // namespace efflux
