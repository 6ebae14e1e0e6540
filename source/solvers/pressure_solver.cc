#include <efflux/solvers/direct_solver.h>
#include <efflux/solvers/incomplete_lu.h>
#include <efflux/solvers/pressure_solver.h>
#include <efflux/solvers/trilinos.h>

namespace efflux {

PressureMethod poisson_method(const SolverSettings& settings, const Nodes& nodes,
                              unsigned dimension, unsigned components) {
  const bool direct = settings.pressure_solver == "auto"
                          ? suits_direct_solver(nodes, components, dimension)
                          : settings.pressure_solver == "direct";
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
      is_direct_(method == PressureMethod::direct),
      settings_(settings),
      inverse_(make_inverse(method, matrix_, fixed_)),
      guesses_(matrix_.nodes) {}

void PressureSolver::precondition(const Vector* right_side, const Vector& x, Vector& result) {
  if (std::all_of(x.begin(), x.end(), [](double entry) { return entry == 0; })) {
    set_zero(residual_, x.size());
  } else {
    matrix_.multiply(x, residual_);
  }
  matrix_.nodes.sum_copies(residual_);
  if (right_side != nullptr) {
    combine(residual_, 1, *right_side, -1, residual_);
  }
  for (const unsigned node : fixed_) {
    residual_[node] = 0;
  }
  inverse_->apply(residual_, result);
  for (const unsigned node : fixed_) {
    result[node] = 0;
  }
  matrix_.nodes.fill_links(result);
}

unsigned PressureSolver::solve(const Vector& right_side, Vector& x, std::optional<double> time,
                               double scale) {
  if (is_direct_) {
    precondition(&right_side, x, change_);
    add(x, 1, change_);
    matrix_.nodes.fill_links(x);
    return 0;
  }
  change_ = x;
  if (time) {
    guesses_.predict(*time, x);
  }
  for (const unsigned node : fixed_) {
    x[node] = change_[node];
  }
  matrix_.nodes.fill_links(x);
  const PreconditionedSystem system{
      matrix_.nodes, [&](const Vector& v, Vector& result) { precondition(nullptr, v, result); },
      [&](const Vector& v, Vector& result) { precondition(&right_side, v, result); }};
  const Outcome outcome =
      krylov_.gmres(system, x, {settings_.tolerance, settings_.max_iterations, scale});
  outcome.require(name_);
  if (time) {
    guesses_.record(*time, x);
  }
  return outcome.iterations;
}

}  // namespace efflux
