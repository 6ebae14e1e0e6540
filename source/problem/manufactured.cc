#include <efflux/problem/cases.h>

#include <cmath>

namespace efflux {
namespace {

template <int dim>
void impose(const ExactSolution<dim>& exact, Problem<dim>& problem) {
  problem.exact = exact;
  problem.conditions = {{"", BoundaryType::traction, {}, exact.traction(problem.fluid)}};
}

/// Ethier and Steinman's first component at t = 0, and its gradient.
std::pair<double, std::array<double, 3>> beltrami(double x, double y, double z) {
  constexpr double a = M_PI_4;
  constexpr double d = M_PI_2;
  const double ex = -a * std::exp(a * x);
  const double ez = -a * std::exp(a * z);
  const double sin_yz = std::sin(a * y + d * z);
  const double cos_yz = std::cos(a * y + d * z);
  const double sin_xy = std::sin(a * x + d * y);
  const double cos_xy = std::cos(a * x + d * y);
  return {ex * sin_yz + ez * cos_xy,
          {a * (ex * sin_yz - ez * sin_xy), a * ex * cos_yz - d * ez * sin_xy,
           d * ex * cos_yz + a * ez * cos_xy}};
}

}  // namespace

void ManufacturedCase::describe_2d(Problem<2>& problem) const {
  ExactSolution<2> exact;
  exact.velocity = [](const Point<2>& x, double t) {
    return Tensor<1, 2>({std::sin(t + x[0]) * std::sin(t + x[1]),  //
                         std::cos(t + x[0]) * std::cos(t + x[1])});
  };
  exact.velocity_gradient = [](const Point<2>& x, double t) {
    const double cos_sin = std::cos(t + x[0]) * std::sin(t + x[1]);
    const double sin_cos = std::sin(t + x[0]) * std::cos(t + x[1]);
    return Tensor<2, 2>({{cos_sin, sin_cos}, {-sin_cos, -cos_sin}});
  };
  exact.pressure = [](const Point<2>& x, double t) { return std::sin(t + x[0] - x[1]); };
  impose(exact, problem);

  // u_t = grad u (1, 1), and div sigma = -2 nu u in both viscous forms.
  problem.body_force = [exact, fluid = problem.fluid](const Point<2>& x, double t) {
    const Tensor<1, 2> u = exact.velocity(x, t);
    const Tensor<1, 2> carrier = Tensor<1, 2>({1, 1}) + (fluid.convection ? 1.0 : 0.0) * u;
    return exact.velocity_gradient(x, t) * carrier + 2 * fluid.viscosity * u +
           std::cos(t + x[0] - x[1]) * Tensor<1, 2>({1, -1});
  };
}

void ManufacturedCase::describe_3d(Problem<3>& problem) const {
  const double decay_rate = problem.fluid.viscosity * M_PI_2 * M_PI_2;
  ExactSolution<3> exact;
  exact.velocity = [decay_rate](const Point<3>& x, double t) {
    Tensor<1, 3> u;
    for (unsigned i = 0; i < 3; ++i) {
      u[i] = beltrami(x[i], x[(i + 1) % 3], x[(i + 2) % 3]).first;
    }
    return std::exp(-decay_rate * t) * u;
  };
  exact.velocity_gradient = [decay_rate](const Point<3>& x, double t) {
    Tensor<2, 3> gradient;
    for (unsigned i = 0; i < 3; ++i) {
      const auto row = beltrami(x[i], x[(i + 1) % 3], x[(i + 2) % 3]).second;
      for (unsigned j = 0; j < 3; ++j) {
        gradient[i][(i + j) % 3] = row[j];
      }
    }
    return std::exp(-decay_rate * t) * gradient;
  };
  exact.pressure = [velocity = exact.velocity](const Point<3>& x, double t) {
    return -velocity(x, t).norm_square() / 2;
  };
  impose(exact, problem);

  // Convection alone balances this pressure. Without it, a force must.
  if (!problem.fluid.convection) {
    problem.body_force = [exact](const Point<3>& x, double t) {
      return -(exact.velocity_gradient(x, t) * exact.velocity(x, t));
    };
  }
}

}  // namespace efflux
