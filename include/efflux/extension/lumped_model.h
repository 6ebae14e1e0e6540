// Public API.
#pragma once

#include <optional>
#include <vector>

namespace efflux {

/// How one time step differentiates the variables y of a LumpedModel:
/// dy_i/dt = leading y_i - history[i]. In a steady state and at the start, both are 0.
struct LumpedStep {
  double time = 0;  ///< at its end
  double leading = 0;
  std::vector<double> history;
};

/// What lies beyond a boundary, as a circuit or another system of ordinary differential equations.
/// It ties the uniform pressure P on the boundary to the flow rate Q out of it. Efflux solves for P
/// together with the flow, so a large resistance is stable.
///
/// The model holds no state: Efflux keeps its variables, and checkpoints carry them. Pressures are
/// over the density.
class LumpedModel {
 public:
  virtual ~LumpedModel() = default;

  /// P = rest + impedance Q, with an impedance of at least 0.
  struct Law {
    double rest;
    double impedance;
  };
  /// At the end of this step, with the variables eliminated.
  virtual Law law(const LumpedStep& step) const = 0;

  virtual unsigned n_variables() const { return 0; }
  /// Their values at the end of this step, once P and Q are known.
  virtual std::vector<double> variables(const LumpedStep& /*step*/, double /*pressure*/,
                                        double /*flow_rate*/) const {
    return {};
  }

  /// P at time 0. A run that starts from an earlier flow has `found` that flow's pressure there.
  virtual double initial_pressure(double flow_rate, std::optional<double> found) const {
    const Law steady = steady_law(0);
    return found.value_or(steady.rest + steady.impedance * flow_rate);
  }

  Law steady_law(double time) const { return law({time, 0, std::vector<double>(n_variables())}); }
};

}  // namespace efflux
