#pragma once

#include <efflux/flow/forms/pressure_operator.h>
#include <efflux/flow/solvers/settings.h>
#include <efflux/linear/extrapolator.h>
#include <efflux/linear/inverse.h>
#include <efflux/linear/krylov.h>

#include <memory>
#include <optional>

namespace efflux {

/// How the settings solve a Poisson problem, or a mass matrix, on these nodes.
InverseKind poisson_inverse(const SolverSettings& settings, const Nodes& nodes, unsigned dimension,
                            unsigned components = 1);
/// For a preconditioner, which applies it once.
InverseKind rough_poisson_inverse(const SolverSettings& settings, const Nodes& nodes,
                                  unsigned dimension);
InverseKind mass_inverse(const SolverSettings& settings, const Nodes& nodes, unsigned dimension);

/// Solves, step after step, with one operator on the pressure space. It builds its factor or its
/// preconditioner once, and again only when the mesh has moved far. All calls are collective.
template <int dim>
class PressureSolver {
 public:
  /// `name` is that of the sub-problem, for messages. Values are given at the `fixed` nodes.
  PressureSolver(std::string name, const PressureOperator<dim>& form, std::vector<unsigned> fixed,
                 InverseKind kind, const SolverSettings& settings);

  /// The right side is assembled. x comes in with its values on the fixed nodes and zero elsewhere,
  /// and goes out complete. Errors are measured against `scale` or the norm of x. Returns the
  /// number of iterations, 0 for a direct solve. Solves that have a time give each other guesses.
  unsigned solve(const Vector& right_side, Vector& x, std::optional<double> time = {},
                 double scale = 0);

  /// Tells until when solves will come, so that it makes no factor which they cannot repay.
  void expect_solves_until(double end_time) { end_time_ = end_time; }

  /// The preconditioner alone, which is linear. x is zero on the fixed nodes.
  void approximate(const Vector& right_side, Vector& x);

 private:
  void build_inverse();
  std::unique_ptr<Inverse> vertex_level() const;
  void follow_mesh();
  bool factor_pays(std::optional<double> time);

  /// B (b - A x), or B A x without a right side b.
  void precondition(const Vector* right_side, const Vector& x, Vector& result);
  void apply_inverses(Vector& result);  ///< to `residual_`
  void correct(Inverse& inverse, const Vector& residual, Vector& correction) const;

  /// b - A x, or A x, and zero on the fixed nodes.
  void multiply(const Vector* right_side, const Vector& x, Vector& result) const;
  Outcome iterate(const Vector& right_side, Vector& x, std::optional<double> time, double scale);

  /// Goes on to the next stronger method, if there is one that fits.
  bool strengthen();

  std::string name_;
  PressureOperator<dim> form_;
  const Nodes& nodes_;
  std::optional<LocalMatrix<double>> matrix_;  ///< for Q1, whose products it speeds up
  std::vector<unsigned> fixed_;
  InverseKind kind_;
  // In iterations with AMG: what a factor that waits would cost, and what it would have saved.
  double factor_cost_ = HUGE_VAL;
  double factor_saving_ = 0;
  std::optional<double> first_time_;
  double end_time_ = HUGE_VAL;
  const SolverSettings& settings_;
  std::vector<std::unique_ptr<Inverse>> inverses_;  ///< each corrects what those before it leave
  Extrapolator guesses_;
  Krylov krylov_;
  Vector row_sizes_;
  Vector residual_;
  Vector rest_;
  Vector smoothed_;
  Vector change_;
  bool is_outdated_ = false;
  bool has_old_inverse_ = false;
  Vector built_at_;  ///< the positions for the inverse, if the mesh has ever moved
  Subscription on_move_ = form_.space.follow([this] { is_outdated_ = true; });
};

}  // namespace efflux
