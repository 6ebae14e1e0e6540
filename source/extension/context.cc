#include <efflux/extension/context.h>
#include <efflux/problem/fields.h>

namespace efflux {

template <int dim>
ScalarField<dim> PartContext<dim>::scalar_formula(const std::string& text, const Section& section,
                                                  const std::string& key) const {
  return or_zero(fields.scalar(text, section.where(key)));
}

template <int dim>
VectorField<dim> PartContext<dim>::vector_formula(const std::string& text, const Section& section,
                                                  const std::string& key) const {
  return or_zero(fields.vector(text, section.where(key)));
}

template struct PartContext<2>;
template struct PartContext<3>;

}  // namespace efflux
