#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/output/observers/observer.h>

namespace efflux {
namespace {

/// At the end of each period, how far u and p are from those a period before, over their largest
/// norms in between. That state decides all of the next cycle.
template <int dim>
class Cycles : public Observer {
 public:
  Cycles(const OutputContext<dim>& context, double period)
      : flow_(context.flow),
        period_(period),
        kept_{&context.kept_field("cycle/velocity", Basis::velocity, dim),
              &context.kept_field("cycle/pressure", Basis::pressure, 1)},
        kept_time_(context.ledger.number("cycles/kept_time", -HUGE_VAL)),
        until_(context.ledger.number("cycles/until")),
        peaks_{&context.ledger.number("cycles/peak/velocity"),
               &context.ledger.number("cycles/peak/pressure")},
        changes_{&context.ledger.number("cycles/change/velocity", -1),
                 &context.ledger.number("cycles/change/pressure", -1)} {
    if (period <= context.end_time * (1 + 1e-6)) {
      table_ = &context.tables.add("cycles.csv", "time,cycle,velocity_change,pressure_change");
    }
  }

  void begin() override {
    const double time = flow_.state().time;
    last_ = present();
    if (time == 0) {
      keep(*last_, 0);
    } else if (until_ != time) {  // a launch in between kept no fields
      kept_time_ = -HUGE_VAL;
    }
    until_ = time;
  }

  void after_step() override {
    const State& state = flow_.state();
    const double mean_square = std::pow(flow_.pressure_level(), 2);
    const double spread_square = std::pow(flow_.pressure_spread(), 2);
    *peaks_[0] = std::max(*peaks_[0], std::sqrt(flow_.measures().norm_square));
    *peaks_[1] = std::max(
        *peaks_[1], std::sqrt(spread_square + mean_square * flow_.space.n_pressure_unknowns()));
    until_ = state.time;
    const double cycle = std::floor((state.time + slack * state.step) / period_);
    if (cycle > std::floor((state.time - (1 - slack) * state.step) / period_)) {
      end_cycle(cycle);
    }
    last_ =
        is_about_to_reach(state, (cycle + 1) * period_) ? std::optional(present()) : std::nullopt;
  }

  void finish(Summary& summary) override {
    if (*changes_[0] >= 0) {
      Summary last;
      last.add("period", period_);
      last.add("velocity_change", *changes_[0]);
      last.add("pressure_change", *changes_[1]);
      summary.add("last_cycle", last);
    }
  }

 private:
  using Snapshot = std::array<Vector, 2>;
  static constexpr double slack = 1e-3;  // of a step, since the period may have been measured

  Snapshot present() const { return {flow_.velocity(), flow_.reported_pressure()}; }

  void keep(const Snapshot& snapshot, double time) {
    for (unsigned i = 0; i < snapshot.size(); ++i) {
      kept_[i]->front() = snapshot[i];
      *peaks_[i] = 0;
    }
    kept_time_ = time;
  }

  void end_cycle(double cycle) {
    const double time = cycle * period_;
    const double beyond = (flow_.state().time - time) / flow_.state().step;
    Snapshot now = present();
    for (unsigned i = 0; i < now.size() && last_ && beyond > slack; ++i) {
      combine(now[i], 1 - beyond, now[i], beyond, (*last_)[i]);
    }
    if (table_ != nullptr && std::abs(time - kept_time_ - period_) < 1e-4 * period_) {
      compare(now);
      table_->add_row(time, {cycle, *changes_[0], *changes_[1]});
      log::line("Cycle     " + to_text(cycle) + " ends " + to_text(100 * *changes_[0], 2) +
                " % in u and " + to_text(100 * *changes_[1], 2) + " % in p from where it began");
    }
    keep(now, time);
  }

  void compare(const Snapshot& now) {
    Snapshot difference;
    for (unsigned i = 0; i < now.size(); ++i) {
      combine(difference[i], 1, now[i], -1, kept_[i]->front());
    }
    Vector unused;
    const std::array norms{
        std::sqrt(Forms<dim>::divergence(flow_.space, difference[0], unused).norm_square),
        flow_.space.pressure_nodes.norm(difference[1])};
    for (unsigned i = 0; i < now.size(); ++i) {
      *changes_[i] = *peaks_[i] > 0 ? norms[i] / *peaks_[i] : 0;
    }
  }

  const Flow<dim>& flow_;
  double period_;
  std::array<Levels*, 2> kept_;
  double& kept_time_;
  double& until_;
  std::array<double*, 2> peaks_;
  std::array<double*, 2> changes_;
  std::optional<Snapshot> last_;
  Table* table_ = nullptr;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_cycles(const OutputContext<dim>& context, double period) {
  return std::make_unique<Cycles<dim>>(context, period);
}

template std::unique_ptr<Observer> observe_cycles(const OutputContext<2>&, double);
template std::unique_ptr<Observer> observe_cycles(const OutputContext<3>&, double);

}  // namespace efflux
