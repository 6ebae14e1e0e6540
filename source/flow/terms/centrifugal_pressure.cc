#include <efflux/base/ranks.h>
#include <efflux/discretization/centred_positions.h>
#include <efflux/discretization/kernels/cell_field.h>
#include <efflux/flow/terms/centrifugal_pressure.h>

namespace efflux {
namespace {

/// H in H M + M H = 2 T.
template <int dim>
Tensor<2, dim> solve_lyapunov(const dealii::SymmetricTensor<2, dim>& m,
                              const dealii::SymmetricTensor<2, dim>& t) {
  const auto modes = dealii::eigenvectors(m, dealii::SymmetricTensorEigenvectorMethod::jacobi);
  Tensor<2, dim> h;
  for (const auto& [a, along_a] : modes) {
    for (const auto& [b, along_b] : modes) {
      h += 2 * (along_a * (t * along_b)) / (a + b) * outer_product(along_a, along_b);
    }
  }
  return h;
}

}  // namespace

template <int dim>
CentrifugalPressure<dim>::CentrifugalPressure(const Space<dim>& space)
    : space_(space), is_held_(space.boundaries.n_regions()) {
  if (!space.geometry.is_curved || space.geometry.is_axisymmetric) {
    return;
  }
  for (const BoundaryFace<dim>& face : space.faces) {
    if (space.boundaries[face.patch].type != BoundaryType::slip) {
      is_held_[space.region_of(face.cell)] = 1;
    }
  }
  ranks::max(is_held_.data(), is_held_.size());
  if (std::count(is_held_.begin(), is_held_.end(), 0) > 0) {
    positions_ = centred_positions(space);
    inertias_ = second_moments(positions_);
  }
}

template <int dim>
auto CentrifugalPressure<dim>::second_moments(const Vector& v) const -> std::vector<Matrix> {
  constexpr unsigned n = Matrix::n_independent_components;
  std::vector<double> sums(n * is_held_.size());
  for (const Batch<dim>& batch : space_.batches) {
    const CellField<dim, dim> field(batch, v);
    for (unsigned k = 0; k < n; ++k) {
      const auto index = Matrix::unrolled_to_component_indices(k);
      Simd sum{};
      for (unsigned q = 0; q < batch.n_points(); ++q) {
        sum += batch.weight(q) * field.value[index[0]][q] * field.value[index[1]][q];
      }
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        sums[n * space_.region_of(batch.cell(lane)) + k] += sum[lane];
      }
    }
  }
  ranks::sum(sums.data(), sums.size());
  std::vector<Matrix> moments(is_held_.size());
  for (std::size_t k = 0; k < sums.size(); ++k) {
    moments[k / n][Matrix::unrolled_to_component_indices(k % n)] = sums[k];
  }
  return moments;
}

template <int dim>
Vector CentrifugalPressure<dim>::missing_part(const Vector& u) const {
  const std::vector<Matrix> fluxes = second_moments(u);
  std::vector<Tensor<2, dim>> hessians(fluxes.size());
  for (std::size_t region = 0; region < hessians.size(); ++region) {
    if (is_held_[region] == 0) {
      hessians[region] = solve_lyapunov(inertias_[region], fluxes[region]);
    }
  }

  const LocalMesh<dim>& mesh = space_.mesh;
  const ReferenceCell<dim>& reference = space_.reference;
  const auto quadratic = [&](unsigned cell, const Tensor<1, dim>& x) {
    return x * (hessians[space_.region_of(cell)] * x) / 2;
  };
  Vector interpolant = space_.zero_pressure();
  for (unsigned cell = 0; cell < mesh.n_cells(); ++cell) {
    for (unsigned i = 0; i < reference.pressure.size(); ++i) {
      interpolant[mesh.pressure_nodes_of(cell)[i]] = quadratic(
          cell,
          reference.velocity_at_pressure_nodes[i].vector(positions_, mesh.velocity_nodes_of(cell)));
    }
  }
  space_.pressure_nodes.update_ghosts(interpolant);
  space_.pressure_nodes.fill_links(interpolant);

  Vector missing(space_.velocity_nodes.n_local);
  for (unsigned cell = 0; cell < mesh.n_cells(); ++cell) {
    for (unsigned i = 0; i < reference.velocity.size(); ++i) {
      const unsigned node = mesh.velocity_nodes_of(cell)[i];
      missing[node] =
          quadratic(cell, vector_at<dim>(positions_, node)) -
          reference.pressure_at_nodes[i].scalar(interpolant, mesh.pressure_nodes_of(cell));
    }
  }
  space_.velocity_nodes.update_ghosts(missing);
  space_.velocity_nodes.fill_links(missing);
  return missing;
}

template class CentrifugalPressure<2>;
template class CentrifugalPressure<3>;

}  // namespace efflux
