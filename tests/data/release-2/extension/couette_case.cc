// A case that declares its keys on deal.II's ParameterHandler: flow under a sliding lid, with a
// pressure gradient along it. Run it with couette.prm.
#include <efflux/mesh/shapes.h>
#include <efflux/simulation/driver.h>

#include <deal.II/base/parameter_handler.h>

using efflux::BoundaryType;
using efflux::Point;
using efflux::Tensor;

class CouetteCase : public efflux::Case {
 public:
  void declare_parameters(dealii::ParameterHandler& prm) override {
    prm.enter_subsection("Couette");
    prm.declare_entry("Pressure gradient", "0", dealii::Patterns::Double(), "Along the channel.");
    prm.enter_subsection("Lid");
    prm.add_parameter("Speed", speed_, "Along the channel.");
    prm.add_parameter("Height", height_, "Above the wall.", dealii::Patterns::Double(0.01, 100));
    prm.leave_subsection();
    prm.leave_subsection();
  }

  void parse_parameters(dealii::ParameterHandler& prm) override {
    prm.enter_subsection("Couette");
    gradient_ = prm.get_double("Pressure gradient");
    prm.leave_subsection();
  }

  void describe_2d(efflux::Problem<2>& problem) const override {
    const double curvature = gradient_ / problem.fluid.viscosity;

    efflux::ExactSolution<2> exact;
    exact.velocity = [this, curvature](const Point<2>& x, double /*time*/) {
      return Tensor<1, 2>({speed_ * x[1] / height_ + curvature / 2 * x[1] * (x[1] - height_), 0.0});
    };
    exact.pressure = [this](const Point<2>& x, double /*time*/) { return gradient_ * x[0]; };

    problem.mesh = efflux::box_mesh(2, {0, 0}, {2, height_}, {4, 2});
    problem.exact = exact;
    problem.conditions = {{"", BoundaryType::velocity, exact.velocity},
                          {"right", BoundaryType::traction, {}, exact.traction(problem.fluid)}};
  }

 private:
  double gradient_ = 0;
  double speed_ = 1;
  double height_ = 1;
};

int main(int argc, char** argv) {
  efflux::Registry registry;
  registry.add_case<CouetteCase>("couette");
  return efflux::run(argc, argv, registry);
}
