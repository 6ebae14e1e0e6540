#pragma once

#include <efflux/input/parameters.h>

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
      "Formulas: u for velocity, g for traction, P in g = -Pn for pressure. With an exact "
      "solution, velocity and traction default to its values.");
  std::string partner = section.text(
      "Partner", "", "For periodic: the opposite boundary. Found by its shape if empty.");
  std::string backflow = section.choice(
      "Backflow", "auto",
      "For a natural boundary: directional keeps fluid that enters from bringing energy. auto is "
      "directional for outflow, and none for pressure and traction.",
      {"auto", "none", "directional"});
};

}  // namespace efflux
