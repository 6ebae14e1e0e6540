#pragma once

#include <efflux/extension/term.h>
#include <efflux/problem/scalar.h>

namespace efflux {

/// The forces that the input makes depend on the fluid's state:
///
///   f(c) - f(typical c) - k u + (w^2 / r) e_r,
///
/// which are buoyancy or the like, the drag of a porous region, and the centrifugal force of the
/// swirl w. The problem's own body force is f(typical c).
template <int dim>
class FormulaForces : public Term<dim> {
 public:
  /// `force` is f, or empty if it reads no scalar.
  FormulaForces(const Problem<dim>& problem, std::vector<LocalFormula> force,
                LocalFormula resistance);

  bool is_needed() const { return !read_.empty() || !resistance_.is_zero(); }

  Force<dim> in_fluid(const TermPoint<dim>& at) const override;
  std::vector<std::string> fields() const override;

 private:
  void add_drag(const TermPoint<dim>& at, Force<dim>& sum) const;

  const Problem<dim>& problem_;
  std::vector<LocalFormula> force_;
  LocalFormula resistance_;
  Arguments places_{static_cast<unsigned>(scalars_of(problem_).size())};
  std::vector<unsigned> read_;  ///< among scalars_of
  mutable std::vector<double> arguments_ = std::vector<double>(places_.size());
};

}  // namespace efflux
