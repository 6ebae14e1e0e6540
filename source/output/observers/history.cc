#include <efflux/output/observers/observer.h>

namespace efflux {
namespace {

/// history.csv: a row of diagnostics for each step.
template <int dim>
class History : public Observer {
 public:
  explicit History(const OutputContext<dim>& context)
      : context_(context),
        table_(context.tables.add(
            "history.csv",
            std::string("time,time_step,cfl,kinetic_energy,divergence,velocity_iterations,") +
                "pressure_iterations" + (context.settings.energy ? ",energy" : ""),
            {"mass_defect"})) {}

  void after_step() override {
    const Flow<dim>& flow = context_.flow;
    const State& state = flow.state();
    std::vector<double> row{state.step,
                            state.step * flow.measures().cells_per_time,
                            flow.measures().norm_square / 2,
                            std::sqrt(flow.measures().divergence_square),
                            static_cast<double>(flow.iterations.velocity),
                            static_cast<double>(flow.iterations.pressure)};
    if (context_.settings.energy) {
      row.push_back(flow.energy());
    }
    row.push_back(mass_defect());
    table_.add_row(state.time, row);
  }

  void finish(Summary& summary) override {
    summary.add("kinetic_energy", context_.flow.measures().norm_square / 2);
    if (context_.space.boundaries.is_closed()) {
      summary.add("net_outflow", context_.flow.measures().net_outflow);
    }
  }

 private:
  /// Of the region where it is largest.
  double mass_defect() const {
    double worst = 0;
    for (const MassFlow& region : context_.flow.mass_flows()) {
      worst = std::abs(region.defect()) > std::abs(worst) ? region.defect() : worst;
    }
    return worst;
  }

  OutputContext<dim> context_;
  Table& table_;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_history(const OutputContext<dim>& context) {
  return std::make_unique<History<dim>>(context);
}

template std::unique_ptr<Observer> observe_history(const OutputContext<2>&);
template std::unique_ptr<Observer> observe_history(const OutputContext<3>&);

}  // namespace efflux
