#pragma once

#include <efflux/output/measures/walls.h>
#include <efflux/output/observers/observer.h>

namespace efflux {

/// Means in time from Output/Average from on, by the trapezoidal rule. Collective.
template <int dim>
class Averages {
 public:
  Averages(const OutputContext<dim>& context, const Walls<dim>& walls);

  void begin();
  void after_step();

  /// The time that they cover.
  double span() const { return span_; }

  /// The means of the velocity, the scalars and the pressure, and tawss, osi and rrt; none before
  /// they have begun.
  std::vector<NodalField> fields() const;

 private:
  /// The velocity, the pressure, the wall shear stress, its magnitude, and the scalars.
  using Sample = std::vector<Vector>;
  std::optional<Sample> sample() const;

  OutputContext<dim> context_;
  const Walls<dim>& walls_;
  std::vector<Levels*> integrals_;
  double& asked_from_;
  double& until_;  ///< behind the flow, if a launch in between took no averages
  double& span_;
  std::optional<Sample> last_;
};

}  // namespace efflux
