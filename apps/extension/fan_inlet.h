// A boundary model that reads the solution: a fan, whose pressure falls from Value as it delivers
// more. The flow rate lags by a step, so the fall must be gentle.
#pragma once

#include <efflux/extension/boundary_model.h>

struct FanKeys {
  efflux::Section section;
  double free_delivery = section.number(
      "Free delivery", "1", "The flow rate at which the fan's pressure is 0.", efflux::positive);
};

template <int dim>
class FanInlet : public efflux::BoundaryModel<dim> {
 public:
  explicit FanInlet(const efflux::BoundaryContext<dim>& context)
      : efflux::BoundaryModel<dim>(context, efflux::BoundaryType::pressure),
        keys_{context.section} {
    if (const efflux::ScalarField<dim> top = context.pressure_value()) {
      this->condition.traction = [this, top](const auto& x, double time, const auto& normal) {
        return -share_ * top(x, time) * normal;
      };
    }
  }

  void before_step(const efflux::Solution<dim>& solution, double /*time*/) override {
    const double inflow = solution.integral_over(
        this->condition.boundary, [](const auto& at) { return -at.velocity * at.normal; });
    share_ = 1 - std::pow(inflow / keys_.free_delivery, 2);
  }

 private:
  FanKeys keys_;
  double share_ = 1;
};
