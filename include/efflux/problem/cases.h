#pragma once

#include <efflux/problem/case.h>

namespace efflux {

/// The case that defines nothing itself: the parameter file describes the whole problem.
class CustomCase : public Case {
 public:
  void describe_2d(Problem<2>& /*problem*/) const override {}
  void describe_3d(Problem<3>& /*problem*/) const override {}
};

/// A case with an exact solution, for convergence studies: that of Lee and Salgado in 2D, and of
/// Ethier and Steinman in 3D. Every boundary is given the solution's traction.
class ManufacturedCase : public Case {
 public:
  void describe_2d(Problem<2>& problem) const override;
  void describe_3d(Problem<3>& problem) const override;
};

/// The benchmarks of Schaefer and Turek (1996) for the flow past a cylinder in a channel.
class CylinderCase : public Case {
 public:
  explicit CylinderCase(const Parameters& parameters) : section_(parameters.section("Cylinder")) {}

  unsigned usual_dimension() const override { return benchmark_ == "3D-1Z" ? 3 : 2; }
  void describe_2d(Problem<2>& problem) const override { describe(problem); }
  void describe_3d(Problem<3>& problem) const override { describe(problem); }

 private:
  template <int dim>
  void describe(Problem<dim>& problem) const;

  Section section_;
  std::string benchmark_ =
      section_.choice("Benchmark", "2D-3", "The inflow of the cylinder case. In 3D it is 3D-1Z.",
                      {"2D-1", "2D-2", "2D-3", "3D-1Z"});
};

}  // namespace efflux
