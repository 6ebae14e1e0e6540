// A boundary model that is solved together with the flow: an outlet into a long tube, whose
// pressure is P = R Q + L dQ/dt.
#pragma once

#include <efflux/extension/boundary_model.h>

struct TubeKeys {
  efflux::Section section;
  double resistance =
      section.number("Resistance", "0", "R in P = R Q + L dQ/dt.", efflux::non_negative);
  double inertance = section.number("Inertance", "0", "L.", efflux::non_negative);
};

/// Its one variable is Q.
class Tube : public efflux::LumpedModel {
 public:
  Tube(const TubeKeys& keys, double density)
      : resistance_(keys.resistance / density), inertance_(keys.inertance / density) {}

  unsigned n_variables() const override { return 1; }

  Law law(const efflux::LumpedStep& step) const override {
    return {-inertance_ * step.history[0], resistance_ + inertance_ * step.leading};
  }

  std::vector<double> variables(const efflux::LumpedStep& /*step*/, double /*pressure*/,
                                double flow_rate) const override {
    return {flow_rate};
  }

 private:
  double resistance_;
  double inertance_;
};

template <int dim>
struct TubeOutlet : efflux::BoundaryModel<dim> {
  explicit TubeOutlet(const efflux::BoundaryContext<dim>& context)
      : efflux::BoundaryModel<dim>(context, efflux::BoundaryType::pressure) {
    context.refuse_value();
    this->couple_to(
        std::make_unique<Tube>(TubeKeys{context.section}, context.problem.fluid.density));
  }
};
