#include <efflux/base/log.h>
#include <efflux/discretization/mesh_motion.h>
#include <efflux/flow/preconditioners/low_order_inverse.h>
#include <efflux/flow/preconditioners/vertex_level.h>
#include <efflux/flow/solvers/pressure_solver.h>
#include <efflux/linear/algebraic_multigrid.h>
#include <efflux/linear/direct/direct_solver.h>
#include <efflux/linear/direct/factor_size.h>
#include <efflux/linear/incomplete_lu.h>

namespace efflux {

InverseKind poisson_inverse(const SolverSettings& settings, const Nodes& nodes, unsigned dimension,
                            unsigned components) {
  // Only the pressure's own matrices can be forced, since only their size is checked.
  const bool is_forced = settings.pressure_solver == "direct" && components == 1;
  const bool direct = is_forced || (settings.pressure_solver != "amg" &&
                                    suits_direct_solver(nodes, components, dimension));
  return direct && !settings.assembled ? InverseKind::direct : InverseKind::amg;
}

InverseKind rough_poisson_inverse(const SolverSettings& settings, const Nodes& nodes,
                                  unsigned dimension) {
  // In 3D, a solve with a larger factor costs more than the iterations that it saves.
  const bool is_large = dimension == 3 && nodes.n_global > 15000;
  return is_large && settings.pressure_solver == "auto"
             ? InverseKind::amg
             : poisson_inverse(settings, nodes, dimension);
}

InverseKind mass_inverse(const SolverSettings& settings, const Nodes& nodes, unsigned dimension) {
  const InverseKind poisson = poisson_inverse(settings, nodes, dimension);
  if (settings.assembled) {
    return poisson;
  }
  // A mass matrix takes few iterations at any size, so a factor pays only while it fits in cache.
  const bool is_small = nodes.n_global < (dimension == 2 ? 30000 : 3000);
  return poisson == InverseKind::direct && is_small ? poisson : InverseKind::incomplete_lu;
}

template <int dim>
PressureSolver<dim>::PressureSolver(std::string name, const PressureOperator<dim>& form,
                                    std::vector<unsigned> fixed, InverseKind kind,
                                    const SolverSettings& settings)
    : name_(std::move(name)),
      form_(form),
      nodes_(form.space.pressure_nodes),
      fixed_(std::move(fixed)),
      kind_(kind),
      settings_(settings),
      guesses_(nodes_) {
  // A large factor waits until the iterations show that it will pay, which in many runs they never
  // do.
  if (kind == InverseKind::direct && rough_poisson_inverse(settings, nodes_, dim) != kind) {
    constexpr double unknowns_per_iteration = 150;  // a 3D factorisation's work goes with n^2
    kind_ = InverseKind::amg;
    factor_cost_ = nodes_.n_global / unknowns_per_iteration;
  }
  build_inverse();
}

template <int dim>
void PressureSolver<dim>::follow_mesh() {
  constexpr double most_strain = 0.05;  // up to which an old inverse preconditions well
  if (!std::exchange(is_outdated_, false)) {
    return;
  }
  const Vector& positions = form_.space.geometry.positions;
  if (!built_at_.empty()) {
    Vector shift;
    combine(shift, 1, positions, -1, built_at_);
    if (strain_of(form_.space, shift) < most_strain) {
      matrix_.reset();
      has_old_inverse_ = true;
      return;
    }
  }
  built_at_ = positions;
  build_inverse();
}

template <int dim>
void PressureSolver<dim>::build_inverse() {
  is_outdated_ = has_old_inverse_ = false;
  LocalMatrix<double> matrix =
      kind_ == InverseKind::direct ? form_.matrix() : form_.low_order_matrix();
  row_sizes_ = matrix.row_sizes();
  nodes_.sum_copies(row_sizes_);
  const bool is_linear = form_.space.reference.pressure.degree == 1;
  if (is_linear) {
    matrix_.emplace(matrix);
  }
  for (const unsigned node : fixed_) {
    matrix.confine(node);
  }
  inverses_.clear();
  // Either coarse correction would leave errors between the nodes of a cell.
  if (kind_ == InverseKind::incomplete_lu || (kind_ == InverseKind::amg && !is_linear)) {
    std::unique_ptr<Inverse> ilu = std::make_unique<IncompleteLu>(LocalMatrix<float>(matrix));
    inverses_.push_back(is_linear ? std::move(ilu)
                                  : std::make_unique<LowOrderInverse<dim>>(
                                        form_.space, Basis::pressure, std::move(ilu)));
  }
  if (kind_ == InverseKind::direct) {
    inverses_.push_back(std::make_unique<DirectSolver<double>>(matrix));
  } else if (kind_ == InverseKind::amg) {
    inverses_.push_back(VertexLevel<dim>::suits(form_.space) ? vertex_level()
                                                             : make_algebraic_multigrid(matrix));
  }
}

template <int dim>
std::unique_ptr<Inverse> PressureSolver<dim>::vertex_level() const {
  auto level = std::make_unique<VertexLevel<dim>>(form_.space.mesh);
  LocalMatrix<double> matrix = form_.vertex_matrix();
  const std::vector<unsigned> held = level->vertices_near(fixed_);
  for (const unsigned vertex : held) {
    matrix.confine(vertex);
  }
  const bool is_direct = settings_.pressure_solver == "auto" &&
                         rough_poisson_inverse(settings_, matrix.nodes, dim) == InverseKind::direct;
  level->set_inverse(
      is_direct ? std::make_unique<DirectSolver<double>>(matrix) : make_algebraic_multigrid(matrix),
      [held](Vector& x) {
        for (const unsigned vertex : held) {
          x[vertex] = 0;
        }
      });
  return level;
}

template <int dim>
void PressureSolver<dim>::multiply(const Vector* right_side, const Vector& x,
                                   Vector& result) const {
  assert(nodes_.is_complete(x));
  if (std::all_of(x.begin(), x.end(), [](double entry) { return entry == 0; })) {
    set_zero(result, x.size());
  } else if (matrix_) {
    matrix_->multiply(x, result);
  } else {
    form_.apply(x, result);
  }
  nodes_.assemble(result);
  if (right_side != nullptr) {
    combine(result, 1, *right_side, -1, result);
  }
  for (const unsigned node : fixed_) {
    result[node] = 0;
  }
}

template <int dim>
void PressureSolver<dim>::precondition(const Vector* right_side, const Vector& x, Vector& result) {
  multiply(right_side, x, residual_);
  apply_inverses(result);
}

template <int dim>
void PressureSolver<dim>::approximate(const Vector& right_side, Vector& x) {
  follow_mesh();
  residual_ = right_side;
  for (const unsigned node : fixed_) {
    residual_[node] = 0;
  }
  apply_inverses(x);
}

template <int dim>
void PressureSolver<dim>::apply_inverses(Vector& result) {
  correct(*inverses_.front(), residual_, result);
  for (std::size_t i = 1; i < inverses_.size(); ++i) {
    multiply(&residual_, result, rest_);
    correct(*inverses_[i], rest_, smoothed_);
    add(result, 1, smoothed_);
  }
}

template <int dim>
void PressureSolver<dim>::correct(Inverse& inverse, const Vector& residual,
                                  Vector& correction) const {
  inverse.apply(residual, correction);
  for (const unsigned node : fixed_) {
    correction[node] = 0;
  }
  nodes_.fill_links(correction);
}

template <int dim>
Outcome PressureSolver<dim>::iterate(const Vector& right_side, Vector& x,
                                     std::optional<double> time, double scale) {
  Vector& given = change_ = x;
  if (time) {
    guesses_.predict(*time, x);
  }
  for (const unsigned node : fixed_) {
    x[node] = given[node];
  }
  nodes_.fill_links(x);
  const PreconditionedSystem system{
      nodes_, [&](const Vector& v, Vector& result) { precondition(nullptr, v, result); },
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

template <int dim>
bool PressureSolver<dim>::strengthen() {
  const bool factorizes = kind_ == InverseKind::amg;
  if (factorizes && !FactorSize(FactorSize::Kind::cholesky, form_.space, Basis::pressure).fits()) {
    return false;
  }
  kind_ = factorizes ? InverseKind::direct : InverseKind::amg;
  log::note("the " + name_ + " solve failed, and goes on with " +
            (factorizes ? "a direct solver." : "AMG."));
  build_inverse();
  return true;
}

template <int dim>
bool PressureSolver<dim>::factor_pays(std::optional<double> time) {
  if (!std::isfinite(end_time_)) {
    return factor_saving_ > factor_cost_;
  }
  if (!time) {
    return false;
  }
  first_time_ = std::min(first_time_.value_or(*time), *time);
  // The first steps take more iterations than later ones, so they alone make no forecast.
  return factor_saving_ > factor_cost_ / 4 &&
         factor_saving_ * (end_time_ - *time) > 2 * factor_cost_ * (*time - *first_time_);
}

template <int dim>
unsigned PressureSolver<dim>::solve(const Vector& right_side, Vector& x, std::optional<double> time,
                                    double scale) {
  assert(nodes_.fits(x, 1) && nodes_.is_assembled(right_side));
  follow_mesh();
  if (kind_ == InverseKind::amg && factor_pays(time)) {
    kind_ = InverseKind::direct;
    build_inverse();
  }
  unsigned iterations = 0;
  while (kind_ != InverseKind::direct || has_old_inverse_) {
    const Outcome outcome = iterate(right_side, x, time, scale);
    iterations += outcome.iterations;
    factor_saving_ += std::max(outcome.iterations - 2.0, 0.0);  // its solve costs two
    if (outcome.converged()) {
      return iterations;
    }
    const bool has_finite_data = std::isfinite(nodes_.norm(right_side) + nodes_.norm(x));
    if (has_finite_data && has_old_inverse_) {
      build_inverse();
    } else if (!has_finite_data || !strengthen()) {
      outcome.require(name_);
    }
  }
  nodes_.fill_links(x);
  precondition(&right_side, x, change_);
  add(x, 1, change_);
  return iterations;
}

template class PressureSolver<2>;
template class PressureSolver<3>;

}  // namespace efflux
