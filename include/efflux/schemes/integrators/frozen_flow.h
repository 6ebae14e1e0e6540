#pragma once

#include <efflux/schemes/integrators/multistep.h>

namespace efflux {

/// Keeps the flow as it began, and gives the scalars their steps.
template <int dim>
class FrozenFlow : public Multistep<dim> {
 public:
  using Multistep<dim>::Multistep;

 private:
  Vector& solve(const std::vector<double>& /*steps*/, double /*time*/,
                Vector& /*pressure*/) override {
    return same_ = this->flow.velocity();
  }

  Vector same_;
};

}  // namespace efflux
