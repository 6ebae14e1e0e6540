#include <efflux/base/log.h>
#include <efflux/solvers/direct_solver.h>
#include <efflux/solvers/factor_size.h>
#include <efflux/solvers/incomplete_lu.h>
#include <efflux/solvers/pressure_solver.h>
#include <efflux/solvers/trilinos.h>

namespace efflux {

void check_pressure_solver(const SolverSettings& settings, const Nodes& nodes) {
  if (settings.pressure_solver == "direct" && !settings.assembled) {
    FactorSize(FactorSize::Kind::cholesky, nodes, 1, nodes)
        .require_fit(settings.section.where("Pressure solver"));
  }
}

PressureMethod poisson_method(const SolverSettings& settings, const Nodes& nodes,
                              unsigned dimension, unsigned components) {
  // Only the pressure's own matrices can be forced, since only their size is checked.
  const bool is_forced = settings.pressure_solver == "direct" && components == 1;
  const bool direct = is_forced || (settings.pressure_solver != "amg" &&
                                    suits_direct_solver(nodes, components, dimension));
  return direct && !settings.assembled ? PressureMethod::direct : PressureMethod::multigrid;
}

PressureMethod mass_method(const SolverSettings& settings, const Nodes& nodes, unsigned dimension) {
  const PressureMethod poisson = poisson_method(settings, nodes, dimension);
  if (settings.assembled) {
    return poisson;
  }
  // A mass matrix takes few iterations at any size, so a factor pays only while it fits in cache.
  const bool is_small = nodes.n_global < (dimension == 2 ? 30000 : 3000);
  return poisson == PressureMethod::direct && is_small ? poisson : PressureMethod::incomplete_lu;
}

std::unique_ptr<Inverse> make_inverse(PressureMethod method, LocalMatrix<double> matrix,
                                      const std::vector<unsigned>& fixed) {
  for (const unsigned node : fixed) {
    matrix.confine(node);
  }
  if (method == PressureMethod::direct) {
    return std::make_unique<DirectSolver<double>>(matrix);
  }
  if (method == PressureMethod::multigrid) {
    return TrilinosMatrix(matrix).multigrid(true);
  }
  return std::make_unique<IncompleteLu>(LocalMatrix<float>(matrix));
}

PressureSolver::PressureSolver(std::string name, LocalMatrix<double> matrix,
                               std::vector<unsigned> fixed, PressureMethod method,
                               const SolverSettings& settings)
    : name_(std::move(name)),
      matrix_(std::move(matrix)),
      fixed_(std::move(fixed)),
      method_(method),
      settings_(settings),
      inverse_(make_inverse(method, matrix_, fixed_)),
      guesses_(matrix_.nodes),
      row_sizes_(matrix_.row_sizes()) {
  matrix_.nodes.sum_copies(row_sizes_);
}

void PressureSolver::multiply(const Vector* right_side, const Vector& x, Vector& result) const {
  if (std::all_of(x.begin(), x.end(), [](double entry) { return entry == 0; })) {
    set_zero(result, x.size());
  } else {
    matrix_.multiply(x, result);
  }
  matrix_.nodes.sum_copies(result);
  if (right_side != nullptr) {
    combine(result, 1, *right_side, -1, result);
  }
  for (const unsigned node : fixed_) {
    result[node] = 0;
  }
}

void PressureSolver::precondition(const Vector* right_side, const Vector& x, Vector& result) {
  multiply(right_side, x, residual_);
  inverse_->apply(residual_, result);
  for (const unsigned node : fixed_) {
    result[node] = 0;
  }
  matrix_.nodes.fill_links(result);
}

Outcome PressureSolver::iterate(const Vector& right_side, Vector& x, std::optional<double> time,
                                double scale) {
  Vector& given = change_ = x;
  if (time) {
    guesses_.predict(*time, x);
  }
  for (const unsigned node : fixed_) {
    x[node] = given[node];
  }
  matrix_.nodes.fill_links(x);
  const PreconditionedSystem system{
      matrix_.nodes, [&](const Vector& v, Vector& result) { precondition(nullptr, v, result); },
      [&](const Vector& v, Vector& result) { precondition(&right_side, v, result); },
      [&](const Vector& v, Vector& result) {
        multiply(&right_side, v, result);
        divide(result, row_sizes_);
      }};
  const Outcome outcome =
      krylov_.gmres(system, x, {settings_.tolerance, settings_.max_iterations, scale});
  if (!outcome.converged()) {
    x = given;
  } else if (time) {
    guesses_.record(*time, x);
  }
  return outcome;
}

bool PressureSolver::strengthen() {
  const Nodes& nodes = matrix_.nodes;
  const bool factorizes = method_ == PressureMethod::multigrid;
  if (factorizes && !FactorSize(FactorSize::Kind::cholesky, nodes, 1, nodes).fits()) {
    return false;
  }
  method_ = factorizes ? PressureMethod::direct : PressureMethod::multigrid;
  log::note("the " + name_ + " solve failed, and goes on with " +
            (factorizes ? "a direct solver." : "AMG."));
  inverse_ = make_inverse(method_, matrix_, fixed_);
  return true;
}

unsigned PressureSolver::solve(const Vector& right_side, Vector& x, std::optional<double> time,
                               double scale) {
  unsigned iterations = 0;
  while (method_ != PressureMethod::direct) {
    const Outcome outcome = iterate(right_side, x, time, scale);
    iterations += outcome.iterations;
    if (outcome.converged()) {
      return iterations;
    }
    const bool has_finite_data =
        std::isfinite(matrix_.nodes.norm(right_side) + matrix_.nodes.norm(x));
    if (!has_finite_data || !strengthen()) {
      outcome.require(name_);
    }
  }
  precondition(&right_side, x, change_);
  add(x, 1, change_);
  matrix_.nodes.fill_links(x);
  return iterations;
}

}  // namespace efflux
