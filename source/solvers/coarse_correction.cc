#include <efflux/discretization/forms.h>
#include <efflux/solvers/coarse_correction.h>
#include <efflux/solvers/direct_solver.h>
#include <efflux/solvers/pressure_solver.h>
#include <efflux/solvers/trilinos.h>

namespace efflux {
namespace {

/// For each Q1 node that is not free, the projector onto the velocities that it may have.
template <int dim>
std::vector<std::pair<unsigned, Tensor<2, dim>>> corner_projectors(const Space<dim>& space) {
  Vector projectors(std::size_t{dim} * dim * space.pressure_nodes.n_local);
  for (unsigned d = 0; d < dim; ++d) {
    Vector column = space.zero_velocity();
    for (std::size_t i = d; i < column.size(); i += dim) {
      column[i] = 1;
    }
    space.constraints.project(column);
    for (unsigned cell = 0; cell < space.mesh.n_cells(); ++cell) {
      for (unsigned vertex = 0; vertex < (1U << dim); ++vertex) {
        set_vector_at<dim>(
            projectors, space.pressure_nodes.of_cell(cell)[vertex] * dim + d,
            vector_at<dim>(column, space.velocity_nodes.of_cell(cell)[corner_node(vertex)]));
      }
    }
  }
  space.pressure_nodes.update_ghosts(projectors);
  // Rounding must not couple the components on a wall that lies along the axes.
  for (double& entry : projectors) {
    entry = std::abs(entry - std::round(entry)) < 1e-10 ? std::round(entry) : entry;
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
LocalMatrix<double> coarse_matrix(const Space<dim>& space, const MomentumTerms& terms,
                                  const Projectors& projectors) {
  const auto scalar = Forms<dim>::pressure_matrix(space, terms.mass, terms.mean_viscosity(dim));
  LocalMatrix<double> matrix(space.pressure_nodes, dim);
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

}  // namespace

template <int dim>
CoarseCorrection<dim>::CoarseCorrection(const MomentumOperator<dim>& momentum,
                                        const SolverSettings& settings)
    : space_(momentum.space), projectors_(corner_projectors(space_)), mass_(momentum.terms.mass) {
  const LocalMatrix<double> matrix = coarse_matrix(space_, momentum.terms, projectors_);
  if (poisson_method(settings, space_.pressure_nodes, dim, dim) == PressureMethod::direct) {
    inverse_ = std::make_unique<DirectSolver<float>>(matrix);
  } else {
    inverse_ = TrilinosMatrix(matrix).multigrid(true);
  }

  const Nodes& fine = space_.velocity_nodes;
  std::vector<std::size_t> place(fine.n_local);
  for (std::size_t k = 0; k < fine.in_cells.size(); ++k) {
    place[fine.in_cells[k]] = k;
  }
  first_parent_.push_back(0);
  for (unsigned node = 0; node < fine.n_owned; ++node) {
    const auto& weights = shapes_at_nodes<dim, 1>()[place[node] % fine.per_cell].value;
    const unsigned* corners = space_.pressure_nodes.of_cell(place[node] / fine.per_cell);
    for (unsigned vertex = 0; vertex < weights.size(); ++vertex) {
      if (weights[vertex] != 0) {
        parents_.push_back(corners[vertex]);
      }
    }
    first_parent_.push_back(parents_.size());
  }
}

template <int dim>
void CoarseCorrection<dim>::apply(const Vector& right_side, Vector& solution) {
  const Nodes& coarse = space_.pressure_nodes;
  const unsigned n_fine = space_.velocity_nodes.n_owned;
  const auto weight = [&](unsigned node) {
    return 1.0 / (first_parent_[node + 1] - first_parent_[node]);
  };

  set_zero(restricted_, std::size_t{dim} * coarse.n_local);
  for (unsigned node = 0; node < n_fine; ++node) {
    const Tensor<1, dim> share = weight(node) * vector_at<dim>(right_side, node);
    for (unsigned k = first_parent_[node]; k < first_parent_[node + 1]; ++k) {
      add_vector_at<dim>(restricted_, parents_[k], share);
    }
  }
  coarse.assemble(restricted_);
  project(restricted_);
  inverse_->apply(restricted_, solved_);
  project(solved_);
  coarse.fill_links(solved_);

  solution.resize(right_side.size());
  for (unsigned node = 0; node < n_fine; ++node) {
    Tensor<1, dim> sum;
    for (unsigned k = first_parent_[node]; k < first_parent_[node + 1]; ++k) {
      sum += vector_at<dim>(solved_, parents_[k]);
    }
    set_vector_at<dim>(solution, node, weight(node) * sum);
  }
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
