#include <efflux/base/error.h>
#include <efflux/boundaries/settings.h>
#include <efflux/extension/boundary_model.h>
#include <efflux/flow/boundary/lumped_boundary.h>
#include <efflux/problem/fields.h>

namespace efflux {

template <int dim>
ScalarField<dim> BoundaryContext<dim>::pressure_value() const {
  return this->fields.pressure(settings.value, section.where("Value"));
}

template <int dim>
VectorField<dim> BoundaryContext<dim>::traction_value() const {
  return this->fields.traction(settings.value, section.where("Value"));
}

template <int dim>
VectorField<dim> BoundaryContext<dim>::vector_value() const {
  return this->fields.vector(settings.value, section.where("Value"));
}

template <int dim>
std::function<double(double)> BoundaryContext<dim>::value_in_time() const {
  return this->fields.of_time(settings.value, section.where("Value"));
}

template <int dim>
void BoundaryContext<dim>::refuse_value() const {
  if (settings.value.find_first_not_of("0.; ") != std::string::npos) {
    settings.section.fail("Value", "a boundary of Type " + settings.type + " takes no value");
  }
}

template <int dim>
BoundaryModel<dim>::BoundaryModel(const BoundaryContext<dim>& context, BoundaryType type)
    : condition{context.boundary, type} {
  const BoundarySettings& settings = context.settings;
  condition.origin = settings.section.where();
  condition.partner = settings.partner;
  condition.model = settings.type;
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
void BoundaryModel<dim>::couple_to(std::unique_ptr<const LumpedModel> model) {
  if (condition.type != BoundaryType::pressure) {
    throw InputError(condition.origin + ": a lumped model needs the BoundaryType pressure");
  }
  const auto lumped =
      std::make_shared<LumpedBoundary>(LumpedBoundary{condition.boundary, std::move(model)});
  condition.lumped = lumped;
  condition.traction = [lumped](const Point<dim>&, double, const Tensor<1, dim>& normal) {
    return -lumped->pressure * normal;
  };
  if (condition.backflow == Backflow::by_type) {
    condition.backflow = Backflow::directional;
  }
}

template <int dim>
double BoundaryModel<dim>::datum(const Point<dim>& x, double time) const {
  if (condition.lumped) {
    return condition.lumped->model->steady_law(time).rest;
  }
  const Tensor<1, dim> askew = to_point<dim>(Coordinates{0.8, 0.5, 0.3});
  return condition.velocity       ? condition.velocity(x, time) * askew
         : condition.traction     ? condition.traction(x, time, askew) * askew
         : condition.displacement ? condition.displacement(x, time) * askew
                                  : 0;
}

template struct BoundaryContext<2>;
template struct BoundaryContext<3>;
template class BoundaryModel<2>;
template class BoundaryModel<3>;

}  // namespace efflux
