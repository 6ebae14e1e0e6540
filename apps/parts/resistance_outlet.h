// A boundary model: an outlet at the pressure R Q, with Q the flow out of it. Q lags by a step, so
// R must stay small.
#pragma once

#include <efflux/base/ranks.h>
#include <efflux/mesh/boundary_names.h>
#include <efflux/simulation/parts.h>

namespace efflux {

struct ResistanceKeys {
  Section section;
  double resistance = section.number("Resistance", "0", "R in P = R Q.", non_negative);
};

template <int dim>
class ResistanceOutlet : public BoundaryModel<dim> {
 public:
  explicit ResistanceOutlet(const BoundaryInput<dim>& input)
      : BoundaryModel<dim>(input, BoundaryType::pressure),
        keys_{input.settings.section},
        patches_(
            patches_named(input.problem.mesh, input.settings.boundary, keys_.section.where())) {
    input.refuse_value();
    this->condition.traction = [this](const Point<dim>&, double, const Tensor<1, dim>& normal) {
      return -pressure_ * normal;
    };
  }

  void before_step(const Flow<dim>& flow, double /*time*/) override {
    double rate = 0;
    for (const BoundaryFace<dim>* face : flow.space.faces_in(patches_)) {
      for (const auto& point : face->points) {
        rate += point.weight * (point.velocity(flow.velocity()) * point.normal);
      }
    }
    pressure_ = keys_.resistance * ranks::sum(rate);
  }

 private:
  ResistanceKeys keys_;
  std::vector<unsigned> patches_;
  double pressure_ = 0;
};

}  // namespace efflux
