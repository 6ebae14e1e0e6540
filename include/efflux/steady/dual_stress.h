#pragma once

#include <efflux/flow/local_flow.h>
#include <efflux/flow/terms/shear_rate.h>

namespace efflux {

/// The viscous stress of a fluid that thins, as an unknown of Newton's method in its own right.
///
/// Such a stress levels off as the shear rate rises, so a plain Newton step overshoots, most of all
/// in a plug. The derivative of the stress nu E, with E = grad u + grad u^T, is
///
///   nu dE + (d nu) E.
///
/// With the last E replaced by the dual stress over nu, the steps go from Picard's to Newton's as
/// that stress settles (Chan, Golub and Mulet 1999; Rudi, Shih and Stadler 2020).
template <int dim>
class DualStress {
 public:
  explicit DualStress(const Space<dim>& space) : space_(space) {}

  /// At every Gauss point, batch after batch, for KnownFlow. It begins as 0.
  const std::vector<Simd>& values();

  /// Takes the stress that the step from `before` to `after` foresaw. The fluid has the step's
  /// floor of the shear rate.
  void update(const Fluid& fluid, const Vector& before, const ScalarVectors& scalars,
              const Vector& after);
  void reset() { values_.clear(); }

 private:
  const Space<dim>& space_;
  std::vector<Simd> values_;
};

}  // namespace efflux
