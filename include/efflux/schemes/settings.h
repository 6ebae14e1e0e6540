#pragma once

#include <efflux/discretization/basis.h>
#include <efflux/discretization/divergence_penalty.h>
#include <efflux/input/parameters.h>

namespace efflux {

struct SchemeSettings {
  Section section;
  std::vector<std::string> scheme_names;
  std::string name = section.choice("Name", "boundary-correction",
                                    "The pressure-correction scheme.", scheme_names);
  unsigned order = section.integer("Order", "2", "Of the backward differences.", {1, 2});
  unsigned degree =
      section.integer("Degree", "2", "Of the velocity and the geometry; the pressure has one less.",
                      {2, highest_degree});
  double alpha = section.number("Alpha", "1", "The grad-div weight is Alpha Length^2.", positive);
  double length = section.number("Length", "1", "The grad-div scheme's length.", positive);
  double length_in_cells =
      section.number("Length in cells", "0",
                     "Above 0, Length is this many times the mean cell width.", non_negative);
  double rotational_factor =
      section.number("Rotational factor", "1",
                     "Multiplies the scheme's chi. Above 1 it may be unstable.", non_negative);
  bool reports_balanced =
      section.choice("Reported pressure", "balanced",
                     "For grad-div: the pressure that the fluid feels, or the scheme's own p.",
                     {"balanced", "scheme"}) == "balanced";
  std::string lifting = section.choice(
      "Traction lifting", "auto",
      "Puts changes of g.n into the increment. auto lifts pressures, and tractions at high Re.",
      {"auto", "on", "off"});
  double artificial_viscosity = section.number(
      "Artificial viscosity", "0", "c in the added viscosity c h |u| / 2.", non_negative);
  std::string divergence_penalty = section.text(
      "Divergence penalty", "",
      "auto, off, or c in gamma = c h |u|. If empty, auto in a custom run that is no convergence "
      "study, and otherwise off.");
  bool has_safeguards_by_default = false;

  /// Throws InputError.
  DivergencePenalty penalty(bool has_convection) const;
};

}  // namespace efflux
