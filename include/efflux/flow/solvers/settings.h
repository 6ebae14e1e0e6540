#pragma once

#include <efflux/input/parameters.h>

namespace efflux {

/// The keys of the subsection Solver.
struct SolverSettings {
  Section section;
  bool assembled =
      section.choice(
          "Method", "matrix-free",
          "How the linear systems of a time step are solved. assembled uses GMRES and algebraic "
          "multigrid on Trilinos matrices, as Lee and Salgado did, and is slow.",
          {"matrix-free", "assembled"}) == "assembled";
  double tolerance = section.number(
      "Tolerance", "1e-8",
      "The estimated error at which a solve stops, relative to the velocity or the pressure. If "
      "not set, it rises to as much as 1e-5 where the time step's own error is far larger.",
      {1e-14, 0.1});
  /// To which a time step may raise it.
  double loosest_tolerance = section.is_set("Tolerance") ? tolerance : 1e-5;
  unsigned max_iterations =
      section.integer("Max iterations", "5000",
                      "A linear solve that needs more iterations than this has failed.", {1, 1e9});
  std::string velocity_preconditioner = section.choice(
      "Velocity preconditioner", "auto",
      "For matrix-free: the preconditioner of the velocity's solve. multigrid is for coupled steps "
      "alone, and means auto in split ones. "
      "doc/theory/solvers.md describes each.",
      {"auto", "cellwise", "ilu", "two-level", "sheets", "cholesky", "lu", "multigrid"});
  std::string pressure_solver =
      section.choice("Pressure solver", "auto",
                     "For matrix-free: a factorisation (direct) or algebraic multigrid (amg). auto "
                     "is direct while the factors are small.",
                     {"auto", "direct", "amg"});
  std::string steady_solver =
      section.choice("Steady solver", "auto",
                     "How the linear systems of Newton's method are solved. auto is direct in 2D "
                     "and on small or slender 3D meshes.",
                     {"auto", "direct", "iterative"});
};

}  // namespace efflux
