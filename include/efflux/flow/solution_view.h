#pragma once

#include <efflux/extension/solution.h>
#include <efflux/flow/flow.h>

namespace efflux {

/// Shows a flow to the parts that an outside program adds.
template <int dim>
class SolutionView final : public Solution<dim> {
 public:
  using typename Solution<dim>::Integrand;
  using typename Solution<dim>::Values;

  explicit SolutionView(const Flow<dim>& flow) : flow_(flow) {}

  double time() const override { return flow_.state().time; }
  double step() const override { return flow_.state().step; }
  double integral(const Integrand& integrand) const override;
  double integral_over(const std::string& boundary, const Integrand& integrand) const override;
  std::vector<Values> values_at(const std::vector<Point<dim>>& points) const override;

 private:
  const Flow<dim>& flow_;
};

}  // namespace efflux
