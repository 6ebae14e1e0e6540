#include <efflux/base/text.h>
#include <efflux/problem/fields.h>

namespace efflux {

template <int dim>
std::string point_text(const Point<dim>& point) {
  std::vector<std::string> parts;
  for (unsigned d = 0; d < dim; ++d) {
    parts.push_back(to_text(point[d]));
  }
  return "(" + joined(parts) + ")";
}

template <int dim>
ScalarField<dim> FieldReader<dim>::scalar(const std::string& text, const std::string& where) const {
  const Formula formula(text, 1, dim, constants, where);
  if (formula.is_zero()) {
    return {};
  }
  return [formula](const Point<dim>& x, double t) { return formula(to_coordinates(x), t)[0]; };
}

template <int dim>
VectorField<dim> FieldReader<dim>::vector(const std::string& text, const std::string& where) const {
  const Formula formula(text, dim, dim, constants, where);
  if (formula.is_zero()) {
    return {};
  }
  return [formula](const Point<dim>& x, double t) -> Tensor<1, dim> {
    return to_point<dim>(formula(to_coordinates(x), t));
  };
}

template std::string point_text(const Point<2>&);
template std::string point_text(const Point<3>&);
template struct FieldReader<2>;
template struct FieldReader<3>;

}  // namespace efflux
