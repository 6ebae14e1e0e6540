#pragma once

#include <efflux/input/parameters.h>
#include <efflux/problem/problem.h>

namespace efflux {

/// One `subsection Boundary NAME`. A model may add keys of its own.
struct BoundarySettings {
  std::string boundary;
  Section section;
  std::vector<std::string> model_names;
  std::string type = section.choice(
      "Type", "no-slip", "The condition on the boundary with this name or number.", model_names);
  std::string value = section.text(
      "Value", "0",
      "Formulas: u for velocity, g for traction, P in g = -Pn for pressure and free-surface, and "
      "the flow in for "
      "flow-rate. With an exact solution, velocity and traction default to its values.");
  std::string partner = section.text(
      "Partner", "", "For periodic: the opposite boundary. Found by its shape if empty.");
  std::string backflow =
      section.choice("Backflow", "auto",
                     "For a natural boundary: directional keeps fluid that enters from bringing "
                     "energy, and dong-shen is a smooth family of such conditions. auto is none "
                     "for pressure and traction, and directional for the other outlets.",
                     {"auto", "none", "directional", "dong-shen"});
  DongShen dong_shen{
      section.number("Theta", "0", "For dong-shen: the share of |u|^2 n, beside (n.u) u.", {0, 1}),
      section.number("Alpha 1", "0", "For dong-shen: more of (n.u) u.", non_negative),
      section.number("Alpha 2", "0", "For dong-shen: more of |u|^2 n.", non_negative),
      section.number("Delta", "0.05", "For dong-shen: the width of its switch, over the top speed.",
                     positive)};
};

}  // namespace efflux
