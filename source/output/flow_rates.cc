#include <efflux/base/ranks.h>
#include <efflux/mesh/boundary_names.h>
#include <efflux/output/observer.h>

namespace efflux {
namespace {

template <int dim>
class FlowRates : public Observer {
 public:
  explicit FlowRates(const OutputContext<dim>& context)
      : flow_(context.flow), names_(context.settings.flow_rate_through) {
    const std::string where = context.settings.section.where("Flow rate through");
    for (const std::string& name : names_) {
      faces_.push_back(context.space.faces_in(patches_named(context.problem.mesh, name, where)));
    }
    if (!names_.empty()) {
      table_ = &context.tables.add("flow_rates.csv", "time,boundary,flow_rate");
    }
  }

  void after_step() override {
    const std::vector<double> rates = outward_rates();
    for (std::size_t i = 0; i < rates.size(); ++i) {
      table_->add_row(flow_.state().time, names_[i], {rates[i]});
    }
  }

  void finish(Summary& summary) override {
    const std::vector<double> rates = outward_rates();
    Summary all;
    for (std::size_t i = 0; i < rates.size(); ++i) {
      all.add(names_[i], rates[i]);
    }
    if (!rates.empty()) {
      summary.add("flow_rates", all);
    }
  }

 private:
  std::vector<double> outward_rates() const {
    std::vector<double> rates(names_.size());
    for (std::size_t i = 0; i < rates.size(); ++i) {
      for (const BoundaryFace<dim>* face : faces_[i]) {
        for (const auto& point : face->points) {
          rates[i] += point.weight * (point.velocity(flow_.velocity()) * point.normal);
        }
      }
    }
    if (!rates.empty()) {
      ranks::sum(rates.data(), rates.size());
    }
    return rates;
  }

  const Flow<dim>& flow_;
  std::vector<std::string> names_;
  std::vector<std::vector<const BoundaryFace<dim>*>> faces_;
  Table* table_ = nullptr;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_flow_rates(const OutputContext<dim>& context) {
  return std::make_unique<FlowRates<dim>>(context);
}

template std::unique_ptr<Observer> observe_flow_rates(const OutputContext<2>&);
template std::unique_ptr<Observer> observe_flow_rates(const OutputContext<3>&);

}  // namespace efflux
