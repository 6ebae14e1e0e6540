#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/output/observer.h>
#include <efflux/schemes/energy.h>

namespace efflux {
namespace {

template <int dim>
class History : public Observer {
 public:
  History(const OutputContext<dim>& context, unsigned order)
      : context_(context),
        order_(order),
        table_(context.tables.add(
            "history.csv",
            std::string("time,time_step,cfl,kinetic_energy,divergence,velocity_iterations,") +
                "pressure_iterations" + (context.settings.energy ? ",energy" : ""))) {}

  void after_step() override {
    const Stepper<dim>& flow = context_.flow;
    const State& state = flow.state();
    std::vector<double> row{state.step,
                            state.step * flow.measures().cells_per_time,
                            flow.measures().norm_square / 2,
                            std::sqrt(flow.measures().divergence_square),
                            static_cast<double>(flow.iterations().velocity),
                            static_cast<double>(flow.iterations().pressure)};
    if (context_.settings.energy) {
      row.push_back(proof_energy(context_.space, flow, order_));
    }
    table_.add_row(state.time, row);
    warn_of_net_flux();
  }

  void finish(Summary& summary) override {
    summary.add("kinetic_energy", context_.flow.measures().norm_square / 2);
    if (context_.space.boundaries.is_closed()) {
      summary.add("net_outflow", context_.flow.measures().net_outflow);
    }
  }

 private:
  void warn_of_net_flux() {
    const auto& measures = context_.flow.measures();
    const auto& sizes = context_.space.sizes;
    const double typical_flux = std::sqrt(measures.norm_square * sizes.volume) / sizes.domain_width;
    if (!has_warned_ && context_.space.boundaries.is_closed() &&
        std::abs(measures.net_outflow) > 1e-4 * typical_flux) {
      log::warning("the domain is closed, but the given velocities have a net outward flux of " +
                   to_text(measures.net_outflow) + " at t = " +
                   to_text(context_.flow.state().time) + "; it is spread evenly as a source.");
      has_warned_ = true;
    }
  }

  OutputContext<dim> context_;
  unsigned order_;
  Table& table_;
  bool has_warned_ = false;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_history(const OutputContext<dim>& context, unsigned order) {
  return std::make_unique<History<dim>>(context, order);
}

template std::unique_ptr<Observer> observe_history(const OutputContext<2>&, unsigned);
template std::unique_ptr<Observer> observe_history(const OutputContext<3>&, unsigned);

}  // namespace efflux
