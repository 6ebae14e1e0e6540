#include <efflux/discretization/forms.h>
#include <efflux/solvers/coarse_correction.h>
#include <efflux/solvers/pressure_solver.h>

namespace efflux {

template <int dim>
CoarseCorrection<dim>::CoarseCorrection(const MomentumOperator<dim>& momentum,
                                        const SolverSettings& settings)
    : space_(momentum.space),
      fixed_(space_.pressure_nodes_where(&BoundaryCondition<dim>::fixes_velocity)),
      inverse_(make_inverse(poisson_method(settings, space_.pressure_nodes, dim),
                            Forms<dim>::pressure_matrix(space_, momentum.terms.mass,
                                                        momentum.terms.mean_viscosity(dim)),
                            fixed_)) {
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
        parents_.push_back({corners[vertex], static_cast<float>(weights[vertex])});
      }
    }
    first_parent_.push_back(parents_.size());
  }
}

template <int dim>
void CoarseCorrection<dim>::apply(const Vector& right_side, Vector& solution) {
  const Nodes& coarse = space_.pressure_nodes;
  const unsigned n_fine = space_.velocity_nodes.n_owned;

  set_zero(coarse_, std::size_t{dim} * coarse.n_local);
  for (unsigned node = 0; node < n_fine; ++node) {
    const Tensor<1, dim> value = vector_at<dim>(right_side, node);
    for (std::size_t k = first_parent_[node]; k < first_parent_[node + 1]; ++k) {
      add_vector_at<dim>(coarse_, parents_[k].node, double{parents_[k].weight} * value);
    }
  }
  coarse.assemble(coarse_);
  for (const unsigned node : fixed_) {
    set_vector_at<dim>(coarse_, node, {});
  }

  component_.resize(coarse.n_local);
  for (unsigned c = 0; c < dim; ++c) {
    for (unsigned node = 0; node < coarse.n_local; ++node) {
      component_[node] = coarse_[node * dim + c];
    }
    inverse_->apply(component_, solved_);
    for (unsigned node = 0; node < coarse.n_local; ++node) {
      coarse_[node * dim + c] = solved_[node];
    }
  }
  coarse.fill_links(coarse_);

  solution.resize(right_side.size());
  for (unsigned node = 0; node < n_fine; ++node) {
    Tensor<1, dim> value;
    for (std::size_t k = first_parent_[node]; k < first_parent_[node + 1]; ++k) {
      value += double{parents_[k].weight} * vector_at<dim>(coarse_, parents_[k].node);
    }
    set_vector_at<dim>(solution, node, value);
  }
  space_.velocity_nodes.update_ghosts(solution);
}

template class CoarseCorrection<2>;
template class CoarseCorrection<3>;

}  // namespace efflux
