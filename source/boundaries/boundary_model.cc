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
    condition.backflow = settings.backflow == "none" ? Backflow::none : Backflow::directional;
  }
  if (condition.guards_backflow() && !condition.is_natural()) {
    settings.section.fail("Backflow",
                          "a boundary of Type " + settings.type +
                              " has no backflow; set Type to traction, pressure or outflow");
  }
}

template struct BoundaryInput<2>;
template struct BoundaryInput<3>;
template class BoundaryModel<2>;
template class BoundaryModel<3>;

}  // namespace efflux
