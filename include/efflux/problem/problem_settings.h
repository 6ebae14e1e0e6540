#pragma once

#include <efflux/input/parameters.h>
#include <efflux/problem/case.h>
#include <efflux/problem/fields.h>
#include <efflux/problem/scalar_settings.h>

namespace efflux {

/// The keys of the subsection Problem, and the fluid and the data that they describe.
struct ProblemSettings {
  Section section;
  std::vector<std::string> case_names;
  std::string test_case =
      section.choice("Test case", "custom",
                     "A built-in flow, or custom for one that this file describes.", case_names);
  unsigned dimension =
      section.integer("Dimension", "2", "If not set, the mesh or the case decides.", {2, 3});
  double reynolds_number =
      section.number("Reynolds number", "1000", "One over the viscosity.", {1e-100});
  double viscosity = section.number(
      "Viscosity", "0.001",
      "Kinematic. Give only one of this, Reynolds number and Dynamic viscosity.", positive);
  double density = section.number(
      "Density", "1",
      "Pressures, tractions, forces and stresses include it, in the input and the output.",
      positive);
  std::string dynamic_viscosity = section.text(
      "Dynamic viscosity", "", "A number, or a formula in shear_rate and the scalars.");
  std::string boundary_type = section.choice(
      "Boundary type", "open", "The viscous stress: nu grad u (open) or 2 nu eps(u) (traction).",
      {"open", "traction"});
  std::string convection =
      section.choice("Convection", "implicit", "Linearly implicit, or none for Stokes flow.",
                     {"implicit", "none"});
  bool is_steady =
      section.flag("Steady", "false",
                   "Solves for the steady state, with the data of End time and no time step.");
  bool is_axisymmetric = section.flag("Axisymmetric", "false",
                                      "Turns a 2D mesh about the x axis, so that y is the radius.");
  bool has_swirl = section.flag(
      "Swirl", "false",
      "With Axisymmetric: velocities, tractions and forces get a third component, round the axis.");
  bool is_frozen = section.flag(
      "Frozen flow", "false",
      "Keeps the velocity of Start from or Initial velocity, and solves only for the scalars.");
  std::string constants =
      section.text("Constants", "", "Names for all formulas, as in: H = 0.41, U = 1.5 * H");
  std::string initial_velocity = section.text("Initial velocity", "0", "Formulas.");
  std::string initial_pressure = section.text(
      "Initial pressure", "0",
      "A formula. Plain 0 takes the one that fits the body force and the natural boundaries.");
  std::string body_force = section.text("Body force", "0",
                                        "Formulas per unit mass, which may use the scalars; or "
                                        "exact, for the one that the exact solution needs.");
  std::string resistance = section.text(
      "Resistance", "0",
      "A formula for k in the drag -k u of a porous region, which may use speed and the scalars.");
  std::string exact_velocity = section.text(
      "Exact velocity", "",
      "Formulas that turn on the error tables. A convergence study, or a run without Initial "
      "velocity, starts from the exact solution.");
  std::string exact_pressure = section.text("Exact pressure", "0", "A formula.");
  std::filesystem::path start_from =
      section.path("Start from",
                   "An earlier run's directory, on any mesh and degree. Its last flow replaces the "
                   "initial data.");
  bool start_is_a_guess = false;  ///< from a sweep, so that a mesh which does not fit is no fault
  DataTables tables{};            ///< that formulas may call

  std::vector<ScalarSettings> scalars{};

  Fluid fluid() const;

  /// Whether Body force is "exact". `complete` then leaves it to be derived.
  bool derives_force() const;

  /// Reads formulas with the user's constants and tables, and with `nu` and `rho`.
  template <int dim>
  FieldReader<dim> fields() const;

  /// Reads formulas that may use the scalars too.
  LocalFormulaReader local_formulas(unsigned in_dimension) const;

  /// A typical value for each scalar's name.
  Constants typical_scalars() const;

  /// Adds the formulas of this section to what the case has described.
  template <int dim>
  void complete(Problem<dim>& problem) const;
};

}  // namespace efflux
