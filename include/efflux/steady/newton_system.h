#pragma once

#include <efflux/base/profile.h>
#include <efflux/steady/free_translations.h>
#include <efflux/steady/jacobian_inverse.h>

namespace efflux {

/// Solves the linear systems of Newton's method, J change = -R, by GMRES with the exact J.
///
/// It keeps its preconditioner from one system to the next while that is cheaper than a new one,
/// so most steps near the solution need no factorisation. All calls are collective.
template <int dim>
class NewtonSystem {
 public:
  NewtonSystem(const SteadyEquations<dim>& equations, const FreeTranslations<dim>& translations,
               Profile& profile)
      : equations_(equations), translations_(translations), profile_(profile) {}

  struct Correction {
    FlowVector change;
    double size;  ///< its norm without the scalars, with the scales' weight on the pressure
    double residual_size;  ///< `measure` of the residual
    unsigned iterations;
    bool is_solved;  ///< to the accuracy that was asked for
  };

  /// For the J that the equations have now, which is that at x. `accuracy` is relative to the
  /// change. Throws InputError if the settings ask for a factorisation that does not fit.
  Correction solve(const FlowVector& x, const FlowVector& residual, const FlowScales& scales,
                   double accuracy);

  /// The norm of a residual once the last solve's preconditioner has made it a change of the flow.
  /// It does not depend on the units, or on the sizes of the cells.
  double measure(const FlowVector& residual);

  /// Has the next solve build a new preconditioner, because J will be far from the last.
  void expire() { rate_ = 0; }
  /// After the equations have been transposed.
  void transpose() {
    if (!inverse_ || !inverse_->transpose()) {
      expire();
    }
  }
  /// Frees the preconditioner's memory.
  void release() {
    inverse_.reset();
    krylov_ = {};
  }

  const std::string& preconditioner_name() const { return name_; }

 private:
  /// Null if its factors would not fit or, in 3D, would have more entries for each unknown.
  std::unique_ptr<JacobianInverse> direct_inverse(double densest) const;
  bool is_direct() const { return inverse_->is_direct(); }
  void build(const FlowVector& x, const FlowScales& scales);
  /// After a solve has failed with a fresh preconditioner. False if nothing is left to try.
  bool strengthen();
  unsigned cycle_length();
  Outcome iterate(const FlowVector& residual, double accuracy, unsigned max_iterations,
                  Vector& change);
  Vector precondition(FlowVector residual);

  const SteadyEquations<dim>& equations_;
  const FreeTranslations<dim>& translations_;
  const SolverSettings& settings_ = equations_.operators.solver_settings;
  Profile& profile_;
  std::unique_ptr<JacobianInverse> inverse_;
  std::string name_;
  double rate_ = 0;  ///< the logarithm of the residual's fall in an iteration of the last solve
  double fresh_rate_ = HUGE_VAL;
  bool has_tried_direct_ = false;
  unsigned cycle_length_ = 0;
  Unknowns unknowns_;  ///< of the last solve
  FlowLayout::Weights weights_{};
  double shift_ = 0;
  double scalar_shift_ = 0;
  Krylov krylov_;
};

}  // namespace efflux
