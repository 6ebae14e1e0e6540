#include <efflux/boundaries/boundary_model.h>

namespace efflux {

template <int dim>
void BoundaryInput<dim>::refuse_value() const {
  if (settings.value.find_first_not_of("0.; ") != std::string::npos) {
    settings.section.fail("Value", "a boundary of Type " + settings.type + " takes no value");
  }
}

template <int dim>
BoundaryModel<dim>::BoundaryModel(const BoundaryInput<dim>& input, BoundaryType type)
    : condition{input.settings.boundary, type} {
  const BoundarySettings& settings = input.settings;
  condition.origin = settings.section.where();
  condition.partner = settings.partner;
  if (type != BoundaryType::periodic && !settings.partner.empty()) {
    settings.section.fail("Partner", "only a boundary of Type periodic has a partner");
  }
  if (settings.backflow != "auto") {
    condition.backflow = settings.backflow == "none"          ? Backflow::none
                         : settings.backflow == "directional" ? Backflow::directional
                                                              : Backflow::dong_shen;
  }
  condition.dong_shen = settings.dong_shen;
  for (const char* key : {"Theta", "Alpha 1", "Alpha 2", "Delta"}) {
    if (condition.backflow != Backflow::dong_shen && settings.section.is_set(key)) {
      settings.section.fail(key, "this needs Backflow = dong-shen");
    }
  }
  if (condition.guards_backflow() && !condition.is_natural()) {
    settings.section.fail("Backflow",
                          "a boundary of Type " + settings.type +
                              " has no backflow; set Type to traction, pressure or outflow");
  }
}

template <int dim>
double BoundaryModel<dim>::datum(const Point<dim>& x, double time) const {
  const Tensor<1, dim> askew = to_point<dim>(Coordinates{0.8, 0.5, 0.3});
  return condition.velocity   ? condition.velocity(x, time) * askew
         : condition.traction ? condition.traction(x, time, askew) * askew
                              : 0;
}

template struct BoundaryInput<2>;
template struct BoundaryInput<3>;
template class BoundaryModel<2>;
template class BoundaryModel<3>;

}  // namespace efflux
