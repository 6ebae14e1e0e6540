#include <efflux/problem/problem_settings.h>

namespace efflux {

Fluid ProblemSettings::fluid() const {
  if (section.is_set("Viscosity") && section.is_set("Reynolds number")) {
    section.fail("Viscosity", "give Viscosity or Reynolds number, not both; the other is at " +
                                  section.where("Reynolds number"));
  }
  return {section.is_set("Viscosity") ? viscosity : 1 / reynolds_number,
          boundary_type == "open" ? ViscousForm::open : ViscousForm::traction,
          convection == "implicit"};
}

template <int dim>
FieldReader<dim> ProblemSettings::fields() const {
  FieldReader<dim> reader{parse_constants(constants, section.where("Constants"))};
  reader.constants.emplace("nu", fluid().viscosity);
  return reader;
}

template <int dim>
void ProblemSettings::complete(Problem<dim>& problem) const {
  const FieldReader<dim> reader = fields<dim>();
  const auto take = [&, case_is_exact = problem.exact.has_value()](
                        auto& target, const std::string& key, const std::string& text) {
    std::decay_t<decltype(target)> field;
    if constexpr (std::is_same_v<decltype(field), ScalarField<dim>>) {
      field = reader.scalar(text, section.where(key));
    } else {
      field = reader.vector(text, section.where(key));
    }
    if (field && case_is_exact) {
      section.fail(key, "the " + test_case + " case has its own; use Test case = custom");
    }
    if (field) {
      target = field;
    }
  };
  take(problem.initial_velocity, "Initial velocity", initial_velocity);
  take(problem.initial_pressure, "Initial pressure", initial_pressure);
  take(problem.body_force, "Body force", body_force);

  if (!exact_velocity.empty() && !problem.exact) {
    ExactSolution<dim> exact{or_zero(VectorField<dim>()), or_zero(ScalarField<dim>())};
    take(exact.velocity, "Exact velocity", exact_velocity);
    take(exact.pressure, "Exact pressure", exact_pressure);
    problem.exact = exact;
    if (section.is_set("Initial velocity")) {
      problem.initial_velocity = or_zero(problem.initial_velocity);
    }
  } else if (!exact_velocity.empty()) {
    section.fail("Exact velocity", "the " + test_case + " case has its own");
  } else if (section.is_set("Exact pressure")) {
    section.fail("Exact pressure", "this needs Exact velocity too");
  }
}

template FieldReader<2> ProblemSettings::fields() const;
template FieldReader<3> ProblemSettings::fields() const;
template void ProblemSettings::complete(Problem<2>&) const;
template void ProblemSettings::complete(Problem<3>&) const;

}  // namespace efflux
