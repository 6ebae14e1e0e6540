#pragma once

#include <functional>
#include <optional>
#include <string>

namespace efflux {

/// P = proximal Q + P_c and capacitance dP_c/dt = Q - (P_c - P_d) / distal, with Q the flow out.
/// Pressures are over the density.
struct Windkessel {
  std::string name;
  double proximal = 0;
  double capacitance = 0;
  double distal = 0;
  std::function<double(double time)> distal_pressure;  ///< P_d
  std::optional<double> initial_pressure;              ///< of P_c

  /// The P in its boundary's traction. Outlets sets it.
  double pressure = 0;
};

}  // namespace efflux
