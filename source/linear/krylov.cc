#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/linear/bicgstab.h>
#include <efflux/linear/krylov.h>

#include <array>
#include <cmath>

namespace efflux {
namespace {

/// Below this, as in the far tail of a pulse, the squares in a norm underflow.
constexpr double least_scale = 1e-100;

/// GMRES's small problem, kept triangular by Givens rotations.
class LeastSquares {
 public:
  explicit LeastSquares(double residual) : right_side_{residual} {}

  /// Takes the next column of the Hessenberg matrix, and returns the new residual.
  double append(std::vector<double> column) {
    const std::size_t j = columns_.size();
    for (std::size_t i = 0; i < j; ++i) {
      rotate(rotations_[i], column[i], column[i + 1]);
    }
    const double length = std::hypot(column[j], column[j + 1]);
    rotations_.push_back({column[j] / length, column[j + 1] / length});
    column[j] = length;
    columns_.push_back(std::move(column));
    right_side_.push_back(0);
    rotate(rotations_[j], right_side_[j], right_side_[j + 1]);
    return std::abs(right_side_[j + 1]);
  }

  std::vector<double> solution() const {
    std::vector<double> y(right_side_.begin(), right_side_.end() - 1);
    for (std::size_t j = y.size(); j-- > 0;) {
      y[j] /= columns_[j][j];
      for (std::size_t i = 0; i < j; ++i) {
        y[i] -= columns_[j][i] * y[j];
      }
    }
    return y;
  }

  /// The residual that the solution leaves, as coefficients of the basis with its next vector.
  std::vector<double> residual() const {
    std::vector<double> r(right_side_.size());
    r.back() = right_side_.back();
    for (std::size_t j = rotations_.size(); j-- > 0;) {
      rotate({rotations_[j][0], -rotations_[j][1]}, r[j], r[j + 1]);
    }
    return r;
  }

 private:
  static void rotate(const std::array<double, 2>& by, double& a, double& b) {
    const double first = by[0] * a + by[1] * b;
    b = by[0] * b - by[1] * a;
    a = first;
  }

  std::vector<std::vector<double>> columns_;
  std::vector<std::array<double, 2>> rotations_;
  std::vector<double> right_side_;
};

/// Of two vectors, in one reduction.
std::array<double, 2> norms(const Nodes& nodes, const Vector& a, const Vector& b) {
  const std::size_t owned = nodes.owned_size(a);
  std::array squares{dot(a.data(), a.data(), owned), dot(b.data(), b.data(), owned)};
  ranks::sum(squares.data(), squares.size());
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

}  // namespace

Outcome Outcome::at_start(const Goal& goal, double guess_size, double residual) {
  // The last term serves when the guess is zero.
  const double target =
      goal.tolerance * std::max({guess_size, goal.scale, 0.01 * residual, least_scale});
  return {0, residual, residual, std::max(target, goal.reduction * residual), guess_size};
}

void Outcome::require(const std::string& sub_problem) const {
  if (!std::isfinite(residual) || !std::isfinite(target)) {
    throw SolveError("the " + sub_problem + " solve met a value that is not finite");
  }
  if (is_refuted) {
    throw SolveError("the " + sub_problem + " solve did not converge: its preconditioner is " +
                     "broken, and the true residual stays large");
  }
  if (!converged()) {
    throw SolveError("the " + sub_problem + " solve did not converge: after " +
                     std::to_string(iterations) + " iterations the residual is " +
                     to_text(residual, 2) + ", above " + to_text(target, 2));
  }
}

Outcome Krylov::begin(const PreconditionedSystem& system, const Vector& x, const Goal& goal) {
  basis_.resize(std::max<std::size_t>(basis_.size(), 1));
  Vector& r = basis_[0];
  system.residual(x, r);
  const auto [size, residual] = norms(system.nodes, x, r);
  return Outcome::at_start(goal, size, residual);
}

Outcome Krylov::confirmed(const PreconditionedSystem& system, Vector& x, Goal goal,
                          const std::function<Outcome(const Goal&)>& method) {
  constexpr double slack = 3;  // a sound preconditioner leaves about a third of the tolerance
  constexpr double rounding = 1e-13;
  const double allowed = slack * std::max(goal.tolerance, rounding);
  Outcome outcome = method(goal);
  for (bool is_last = false; outcome.converged() && goal.reduction == 0; is_last = true) {
    Vector& r = basis_.empty() ? basis_.emplace_back() : basis_[0];
    system.true_residual(x, r);
    const auto [x_size, r_size] = norms(system.nodes, x, r);
    const double limit = allowed * std::max({x_size, outcome.guess_size, goal.scale, least_scale});
    if (r_size <= limit && std::isfinite(limit)) {
      break;
    }
    if (is_last || !std::isfinite(r_size / limit)) {
      outcome.is_refuted = true;
      break;
    }
    goal.tolerance = std::max(goal.tolerance * limit / (slack * slack * r_size), rounding / 10);
    goal.max_iterations -= std::min(outcome.iterations, goal.max_iterations);
    const Outcome first = std::exchange(outcome, method(goal));
    outcome.iterations += first.iterations;
    outcome.initial_residual = first.initial_residual;
  }
  return outcome;
}

Outcome Krylov::gmres(const PreconditionedSystem& system, Vector& x, const Goal& goal,
                      unsigned restart) {
  return confirmed(system, x, goal,
                   [&](const Goal& next) { return gmres_cycles(system, x, next, restart); });
}

Outcome Krylov::bicgstab(const PreconditionedSystem& system, Vector& x, const Goal& goal) {
  return confirmed(system, x, goal, [&](const Goal& next) {
    Outcome outcome = begin(system, x, next);
    bicgstab_steps(system.nodes, system.product, basis_, x, next, outcome);
    return outcome;
  });
}

std::vector<double> Krylov::orthonormalize(const Nodes& nodes, unsigned j, double fall) {
  Vector& w = basis_[j];
  const std::size_t owned = nodes.owned_size(w);
  std::vector<double> coefficients(j + 1);
  // Classical Gram-Schmidt needs a second pass once the basis is long. It also loses orthogonality
  // as the rounding error over the square of the residual's fall.
  for (unsigned pass = 0; pass < (j > 30 || fall < 1e-6 ? 2 : 1); ++pass) {
    std::vector<double> parts(j);
    in_pieces(owned, [&](std::size_t begin, std::size_t end) {
      for (unsigned i = 0; i < j; ++i) {
        parts[i] -= dot(&basis_[i][begin], &w[begin], end - begin);
      }
    });
    ranks::sum(parts.data(), j);
    add_combination(w, parts, basis_);
    for (unsigned i = 0; i < j; ++i) {
      coefficients[i] -= parts[i];
    }
  }
  coefficients[j] = nodes.norm(w);
  scale(w, coefficients[j] > 0 ? 1 / coefficients[j] : 0);
  // Each cancellation magnifies the rounding errors of the ghosts and the linked nodes.
  if (j > 2 ||
      coefficients[j] < 1e-4 * largest_magnitude({coefficients.begin(), coefficients.end()})) {
    nodes.update_ghosts(w);
    nodes.fill_links(w);
  }
  return coefficients;
}

Outcome Krylov::gmres_cycles(const PreconditionedSystem& system, Vector& x, const Goal& goal,
                             unsigned restart) {
  Outcome outcome = begin(system, x, goal);
  while (outcome.goes_on(goal)) {
    scale(basis_[0], 1 / outcome.residual);
    const double first = outcome.residual;
    LeastSquares small(first);
    std::vector<double> column;
    for (unsigned j = 1; j <= restart && outcome.goes_on(goal); ++j, ++outcome.iterations) {
      basis_.resize(std::max<std::size_t>(basis_.size(), j + 1));
      system.product(basis_[j - 1], basis_[j]);
      column = orthonormalize(system.nodes, j, outcome.residual / first);
      outcome.residual = small.append(column);
    }
    std::vector<double> coefficients = small.solution();
    // Only a solve whose true residual will be checked takes the last step.
    if (outcome.converged() && goal.reduction == 0) {
      const double omega = last_step_length(1, column[column.size() - 2],
                                            dot(column.data(), column.data(), column.size()));
      const std::vector<double> residual = small.residual();
      coefficients.push_back(0);
      for (std::size_t i = 0; i < residual.size(); ++i) {
        coefficients[i] += omega * residual[i];
      }
    }
    add_combination(x, coefficients, basis_);
    if (outcome.goes_on(goal)) {
      system.residual(x, basis_[0]);
      outcome.residual = system.nodes.norm(basis_[0]);
    }
  }
  return outcome;
}

}  // namespace efflux
