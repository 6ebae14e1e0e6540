#pragma once

#include <efflux/discretization/local_matrix.h>
#include <efflux/solvers/extrapolator.h>
#include <efflux/solvers/inverse.h>
#include <efflux/solvers/krylov.h>
#include <efflux/solvers/settings.h>

#include <memory>
#include <optional>

namespace efflux {

enum class PressureMethod { direct, multigrid, incomplete_lu };

/// Throws InputError if the settings ask for a direct solver that cannot fit on these nodes.
void check_pressure_solver(const SolverSettings& settings, const Nodes& nodes);

/// How the settings solve a Poisson problem, or a mass matrix, on these nodes.
PressureMethod poisson_method(const SolverSettings& settings, const Nodes& nodes,
                              unsigned dimension, unsigned components = 1);
PressureMethod mass_method(const SolverSettings& settings, const Nodes& nodes, unsigned dimension);

/// Of a symmetric positive definite matrix, with the `fixed` nodes held at zero.
std::unique_ptr<Inverse> make_inverse(PressureMethod method, LocalMatrix<double> matrix,
                                      const std::vector<unsigned>& fixed);

/// Solves, step after step, with one constant matrix on the pressure space.
class PressureSolver {
 public:
  /// `name` is that of the sub-problem, for messages.
  PressureSolver(std::string name, LocalMatrix<double> matrix, std::vector<unsigned> fixed,
                 PressureMethod method, const SolverSettings& settings);

  /// The right side is assembled. x comes in with its values on the fixed nodes and zero elsewhere,
  /// and goes out complete. Errors are measured against `scale` or the norm of x. Returns the
  /// number of iterations, 0 for a direct solve. Solves that have a time give each other guesses.
  unsigned solve(const Vector& right_side, Vector& x, std::optional<double> time = {},
                 double scale = 0);

 private:
  /// B (b - A x), or B A x without a right side b.
  void precondition(const Vector* right_side, const Vector& x, Vector& result);

  /// b - A x, or A x, and zero on the fixed nodes.
  void multiply(const Vector* right_side, const Vector& x, Vector& result) const;
  Outcome iterate(const Vector& right_side, Vector& x, std::optional<double> time, double scale);

  /// Goes on to the next stronger method, if there is one that fits.
  bool strengthen();

  std::string name_;
  LocalMatrix<double> matrix_;
  std::vector<unsigned> fixed_;
  PressureMethod method_;
  const SolverSettings& settings_;
  std::unique_ptr<Inverse> inverse_;
  Extrapolator guesses_;
  Krylov krylov_;
  Vector row_sizes_;
  Vector residual_;
  Vector change_;
};

}  // namespace efflux
