// A new case: Kovasznay's exact flow behind a grid. Run it with kovasznay.prm.
#include <efflux/mesh/shapes.h>
#include <efflux/simulation/driver.h>

#include <cmath>

using efflux::BoundaryType;
using efflux::Point;
using efflux::Tensor;

class KovasznayCase : public efflux::Case {
 public:
  void describe_2d(efflux::Problem<2>& problem) const override {
    const double k = 2 * M_PI;
    const double half_reynolds = 0.5 / problem.fluid.viscosity;
    const double decay = half_reynolds - std::hypot(half_reynolds, k);

    efflux::ExactSolution<2> exact;
    exact.velocity = [=](const Point<2>& x, double /*time*/) {
      const double wake = std::exp(decay * x[0]);
      return Tensor<1, 2>({1 - wake * std::cos(k * x[1]), decay / k * wake * std::sin(k * x[1])});
    };
    exact.pressure = [=](const Point<2>& x, double /*time*/) {
      return (1 - std::exp(2 * decay * x[0])) / 2;
    };

    problem.mesh = efflux::box_mesh(2, {-0.5, -0.5}, {1, 1.5}, {3, 4});
    problem.exact = exact;
    problem.conditions = {{"", BoundaryType::velocity, exact.velocity},
                          {"right", BoundaryType::traction, {}, exact.traction(problem.fluid)}};
  }
};

int main(int argc, char** argv) {
  efflux::Registry registry;
  registry.add_case<KovasznayCase>("kovasznay");
  return efflux::run(argc, argv, registry);
}
