// An observer: the dissipation nu |grad u|^2 at each step, and its integral over time.
#pragma once

#include <efflux/extension/solution_observer.h>

struct DissipationKeys {
  efflux::Section section;
  std::vector<double> gauge = section.numbers("Gauge", "A point whose last pressure is reported.");
};

template <int dim>
class Dissipation : public efflux::SolutionObserver<dim> {
 public:
  explicit Dissipation(const efflux::ObserverContext<dim>& context)
      : keys_{context.parameters.section("Dissipation")},
        fluid_(context.problem.fluid),
        add_row_(context.add_table("dissipation", {"dissipation"})),
        dissipated_(context.total("dissipated")) {
    if (!keys_.gauge.empty() && keys_.gauge.size() != dim) {
      keys_.section.fail("Gauge", "expected " + std::to_string(dim) + " coordinates");
    }
  }

  void after_step(const efflux::Solution<dim>& solution) override {
    const double rate = solution.integral([this](const efflux::FlowAtPoint<dim>& at) {
      return fluid_.viscosity_at(at.velocity_gradient) * at.velocity_gradient.norm_square();
    });
    add_row_({rate});
    dissipated_ += solution.step() * rate;
  }

  std::map<std::string, double> results(const efflux::Solution<dim>& solution) override {
    std::map<std::string, double> named{{"dissipated_energy", dissipated_}};
    if (!keys_.gauge.empty()) {
      efflux::Point<dim> gauge;
      std::copy(keys_.gauge.begin(), keys_.gauge.end(), &gauge[0]);
      named["gauge_pressure"] = fluid_.density * solution.values_at({gauge})[0].pressure;
    }
    return named;
  }

 private:
  DissipationKeys keys_;
  const efflux::Fluid& fluid_;
  typename efflux::ObserverContext<dim>::RowWriter add_row_;
  double& dissipated_;  ///< Efflux keeps it, so that it survives a resume
};
