#pragma once

#include <efflux/boundaries/inlet_face.h>

namespace efflux {

/// Developed unsteady flow across any section, for any flow rate Q(t), is
///
///   w = Q developed + sum_k y_k shape_k,   y_k' + nu eigenvalue_k y_k = Q',
///
/// where the shapes carry no flow. A few, drawn from profiles of all thicknesses, stand for all.
struct WomersleyModes {
  template <int dim>
  WomersleyModes(const InletFace<dim>& face, const Vector& developed);

  std::vector<Vector> shapes;
  std::vector<double> eigenvalues;
};

/// The y_k, at any time and in any order, so a run has no history of them to keep. A periodic Q
/// has always been so, and any other was constant before t = 0.
class FlowMemory {
 public:
  /// Q must be smooth over `step`.
  FlowMemory(std::function<double(double)> flow_rate, std::vector<double> decay_rates,
             std::optional<double> period, double step);

  const std::vector<double>& at(double time);

 private:
  void restart_near(double time);
  /// Exact for a Q that is quadratic in each step.
  void march_to(double time);

  std::function<double(double)> flow_rate_;
  std::vector<double> decay_rates_;  ///< the slowest first
  std::optional<double> period_;
  double step_;
  double time_ = HUGE_VAL;
  std::vector<double> values_;
};

}  // namespace efflux
