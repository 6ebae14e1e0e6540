#include <efflux/flow/preconditioners/coarse_correction.h>
#include <efflux/flow/solvers/pressure_solver.h>
#include <efflux/linear/algebraic_multigrid.h>
#include <efflux/linear/direct/direct_solver.h>

namespace efflux {
namespace {

/// For each pressure node that is not free, the projector onto the velocities that it may have.
template <int dim>
std::vector<std::pair<unsigned, Tensor<2, dim>>> coarse_projectors(const Space<dim>& space) {
  std::vector<unsigned> nearest;  // velocity node, which lies on the same sides
  for (const Shapes<dim>& shapes : space.reference.velocity_at_pressure_nodes) {
    nearest.push_back(std::max_element(shapes.value.begin(), shapes.value.end()) -
                      shapes.value.begin());
  }
  std::array<Vector, dim> projectors;
  for (unsigned d = 0; d < dim; ++d) {
    Vector column = space.zero_velocity();
    for (std::size_t i = d; i < column.size(); i += dim) {
      column[i] = 1;
    }
    space.constraints.project(column);
    projectors[d].resize(std::size_t{dim} * space.pressure_nodes.n_local);
    for (unsigned cell = 0; cell < space.mesh.n_cells(); ++cell) {
      for (unsigned i = 0; i < nearest.size(); ++i) {
        set_vector_at<dim>(projectors[d], space.pressure_nodes.of_cell(cell)[i],
                           vector_at<dim>(column, space.velocity_nodes.of_cell(cell)[nearest[i]]));
      }
    }
    space.pressure_nodes.update_ghosts(projectors[d]);
    // Rounding must not couple the components on a wall that lies along the axes.
    for (double& entry : projectors[d]) {
      entry = std::abs(entry - std::round(entry)) < 1e-10 ? std::round(entry) : entry;
    }
  }
  std::vector<std::pair<unsigned, Tensor<2, dim>>> confined;
  for (unsigned node = 0; node < space.pressure_nodes.n_local; ++node) {
    if (const auto projector = tensor_at<dim>(projectors, node); trace(projector) < dim - 0.5) {
      confined.emplace_back(node, projector);
    }
  }
  return confined;
}

template <int dim, typename Projectors>
LocalMatrix<double> coarse_matrix(const MomentumOperator<dim>& momentum,
                                  const Projectors& projectors) {
  const Space<dim>& space = momentum.space;
  PressureOperator<dim> form{space, momentum.weights.mass, momentum.weights.mean_viscosity(dim)};
  for (const Batch<dim>& batch : space.batches) {
    const auto means = momentum.means_in(batch);
    form.mobility.push_back(means.viscosity / form.stiffness);
    form.reaction.push_back(means.reaction);
  }
  const auto scalar = form.low_order_matrix();
  LocalMatrix<double> matrix(space.pressure_nodes, dim, scalar.parts);
  for (std::size_t k = 0; k < scalar.values.size(); ++k) {
    for (unsigned c = 0; c < dim; ++c) {
      matrix.values[(k * dim + c) * dim + c] = scalar.values[k];
    }
  }
  for (const auto& [node, projector] : projectors) {
    matrix.confine(node, &projector[0][0]);
  }
  return matrix;
}

/// Cell by cell: values to the higher degree, or integrals to the lower.
template <Basis from, Basis to, int dim>
void add_in_other_basis(const Space<dim>& space, const Vector& x, Vector& result) {
  const CellOperations<dim>& operations = *space.reference.operations;
  for (const Batch<dim>& batch : space.batches) {
    CellField<dim, dim, from> given(batch);
    CellField<dim, dim, to> changed(batch);
    given.read(batch, x);
    for (unsigned c = 0; c < dim; ++c) {
      std::copy_n(given.value[c], given.n_nodes(), changed.value[c]);
      to == Basis::velocity ? operations.raise_degree(changed.value[c])
                            : operations.lower_degree(changed.value[c]);
    }
    changed.add_to(batch, result);
  }
}

}  // namespace

template <int dim>
CoarseCorrection<dim>::CoarseCorrection(const MomentumOperator<dim>& momentum,
                                        const SolverSettings& settings)
    : space_(momentum.space), projectors_(coarse_projectors(space_)), mass_(momentum.weights.mass) {
  const LocalMatrix<double> matrix = coarse_matrix(momentum, projectors_);
  if (poisson_inverse(settings, space_.pressure_nodes, dim, dim) == InverseKind::direct) {
    inverse_ = std::make_unique<DirectSolver<float>>(matrix);
  } else {
    inverse_ = make_algebraic_multigrid(matrix);
  }

  shares_ = space_.zero_velocity();
  for (const Batch<dim>& batch : space_.batches) {
    CellField<dim, dim> ones(batch);
    for (Simd* component : ones.value) {
      std::fill_n(component, ones.n_nodes(), 1 + Simd{});
    }
    ones.add_to(batch, shares_);
  }
  const std::size_t n_owned = space_.velocity_nodes.owned_size(shares_);
  for (std::size_t i = 0; i < shares_.size(); ++i) {
    shares_[i] = i < n_owned ? 1 / shares_[i] : 0;
  }
}

template <int dim>
void CoarseCorrection<dim>::apply(const Vector& right_side, Vector& solution) {
  const Nodes& coarse = space_.pressure_nodes;
  shared_out_ = right_side;
  multiply(shared_out_, shares_);
  set_zero(restricted_, std::size_t{dim} * coarse.n_local);
  add_in_other_basis<Basis::velocity, Basis::pressure>(space_, shared_out_, restricted_);
  coarse.assemble(restricted_);
  project(restricted_);
  inverse_->apply(restricted_, solved_);
  project(solved_);
  coarse.fill_links(solved_);

  set_zero(solution, right_side.size());
  add_in_other_basis<Basis::pressure, Basis::velocity>(space_, solved_, solution);
  multiply(solution, shares_);
  space_.velocity_nodes.update_ghosts(solution);
}

template <int dim>
void CoarseCorrection<dim>::project(Vector& x) const {
  for (const auto& [node, projector] : projectors_) {
    set_vector_at<dim>(x, node, projector * vector_at<dim>(x, node));
  }
}

template class CoarseCorrection<2>;
template class CoarseCorrection<3>;

}  // namespace efflux
