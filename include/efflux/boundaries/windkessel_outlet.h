#pragma once

#include <efflux/boundaries/boundary_model.h>
#include <efflux/problem/windkessel.h>

namespace efflux {

struct WindkesselKeys {
  Section section;
  double proximal =
      section.number("Proximal resistance", "0",
                     "For windkessel: R_p in P = R_p Q + P_c, with Q the flow out.", non_negative);
  double capacitance = section.number(
      "Capacitance", "0", "For windkessel: C in C dP_c/dt = Q - (P_c - P_d) / R_d.", non_negative);
  double distal = section.number("Distal resistance", "0", "For windkessel: R_d.", non_negative);
  double initial_pressure =
      section.number("Initial pressure", "0", "For windkessel: P_c at t = 0. If not set, P_d.");
};

/// g = -P n, where the integrator finds P together with the flow.
template <int dim>
struct WindkesselOutlet : BoundaryModel<dim> {
  explicit WindkesselOutlet(const BoundaryInput<dim>& input)
      : BoundaryModel<dim>(input, BoundaryType::pressure) {
    const WindkesselKeys keys{input.settings.section};
    const bool is_charged = keys.section.is_set("Initial pressure");
    if (keys.capacitance > 0 && keys.distal == 0) {
      keys.section.fail("Capacitance", "it has no effect without a Distal resistance");
    }
    if (is_charged && keys.capacitance == 0) {
      keys.section.fail("Initial pressure", "it has no effect without a Capacitance");
    }
    const double rho = input.problem.fluid.density;
    const auto model = std::make_shared<Windkessel>(Windkessel{
        input.settings.boundary, keys.proximal / rho, keys.capacitance * rho, keys.distal / rho,
        [value = input.value_in_time(), rho](double t) { return value(t) / rho; },
        is_charged ? std::optional(keys.initial_pressure / rho) : std::nullopt});
    BoundaryCondition<dim>& side = this->condition;
    side.windkessel = model;
    side.traction = [model](const Point<dim>&, double, const Tensor<1, dim>& normal) {
      return -model->pressure * normal;
    };
    side.backflow = side.backflow == Backflow::by_type ? Backflow::directional : side.backflow;
  }

  double datum(const Point<dim>& /*x*/, double time) const override {
    return this->condition.windkessel->distal_pressure(time);
  }
};

}  // namespace efflux
