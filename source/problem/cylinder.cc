#include <efflux/mesh/shapes.h>
#include <efflux/problem/cases.h>

#include <cmath>

namespace efflux {

template <int dim>
void CylinderCase::describe(Problem<dim>& problem) const {
  if (section_.is_set("Benchmark") && usual_dimension() != dim) {
    section_.fail("Benchmark", benchmark_ + " does not run in " + std::to_string(dim) + "D");
  }
  constexpr double height = 0.41;
  constexpr double diameter = 0.1;
  const std::string benchmark = dim == 3 ? "3D-1Z" : benchmark_;
  const double peak = benchmark == "3D-1Z" ? 0.45 : benchmark == "2D-1" ? 0.3 : 1.5;
  const bool pulsed = benchmark == "2D-3";
  const auto inflow = [peak, pulsed](const Point<dim>& x, double t) {
    Tensor<1, dim> u;
    u[0] = pulsed ? peak * std::sin(M_PI * t / 8) : peak;
    for (unsigned d = 1; d < dim; ++d) {
      u[0] *= 4 * x[d] * (height - x[d]) / (height * height);
    }
    return u;
  };

  if (!problem.mesh_is_given) {
    problem.mesh = cylinder_mesh(dim);
  }
  problem.conditions = {{"inlet", BoundaryType::velocity, inflow},
                        {"outlet", BoundaryType::traction},
                        {"walls", BoundaryType::no_slip},
                        {"cylinder", BoundaryType::no_slip}};

  Measurements<dim>& measurements = problem.measurements;
  measurements.forces_on = {"cylinder"};
  measurements.velocity = peak * std::pow(2.0 / 3, dim - 1);
  measurements.length = diameter;
  measurements.area = dim == 2 ? diameter : diameter * height;
  if constexpr (dim == 2) {
    measurements.pressure_difference = {Point<2>(0.15, 0.2), Point<2>(0.25, 0.2)};
  } else {
    measurements.pressure_difference = {Point<3>(0.45, 0.2, 0.205), Point<3>(0.55, 0.2, 0.205)};
  }
}

template void CylinderCase::describe(Problem<2>&) const;
template void CylinderCase::describe(Problem<3>&) const;

}  // namespace efflux
