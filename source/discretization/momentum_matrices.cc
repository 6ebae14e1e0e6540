#include <efflux/discretization/cell_matrix.h>
#include <efflux/discretization/momentum_kernel.h>

namespace efflux {

template <int dim>
template <typename Number>
void MomentumOperator<dim>::add_backflow(LocalMatrix<Number>& matrix, bool guards_all) const {
  const unsigned n = matrix.components;
  const unsigned size = n * n_points<dim>;
  Vector entries;
  for (const auto& [face, is_guarded, rate] : backflow_) {
    if (!(is_guarded || guards_all) || *std::max_element(rate.begin(), rate.end()) == 0) {
      continue;
    }
    set_zero(entries, size * size);
    for (unsigned q = 0; q < rate.size(); ++q) {
      const auto& point = face->points[q];
      for (const unsigned i : face->in_cell) {
        for (const unsigned j : face->in_cell) {
          for (unsigned c = 0; c < n; ++c) {
            entries[(i * n + c) * size + j * n + c] +=
                point.weight * rate[q] * point.shape(i) * point.shape(j);
          }
        }
      }
    }
    matrix.add_cell(face->cell, entries.data(), 1);
  }
}

template <int dim>
void MomentumOperator<dim>::assemble(const MomentumTerms& of_terms,
                                     LocalMatrix<double>& matrix) const {
  matrix.clear();
  CellMatrix<dim, dim, 2> cells;
  for (const Batch<dim>& batch : space.batches) {
    cells.compute([&](auto& field) { integrate(of_terms, batch, field); });
    cells.add_to(batch, matrix);
  }
  if (of_terms.convection) {
    add_backflow(matrix, false);
  }
  space.constraints.project(matrix);
}

template <int dim>
void MomentumOperator<dim>::assemble_one_component(LocalMatrix<float>& matrix) const {
  MomentumTerms scalar = terms;
  scalar.viscosity = terms.mean_viscosity(dim);
  const auto compute = [&](CellMatrix<dim, 1, 2>& cells, const Batch<dim>& batch, bool convection) {
    scalar.convection = convection;
    cells.compute([&](auto& field) { integrate(scalar, batch, field); });
  };
  const std::vector<bool> is_shared = space.velocity_nodes.shared();

  matrix.clear();
  CellMatrix<dim, 1, 2> cells;
  CellMatrix<dim, 1, 2> still;
  for (const Batch<dim>& batch : space.batches) {
    compute(cells, batch, terms.convection);
    std::array<Simd, n_points<dim>> shared{};
    Simd any_shared{};
    for (unsigned i = 0; i < n_points<dim> && !space.velocity_nodes.neighbours.empty(); ++i) {
      const auto& nodes = batch.template nodes<2>()[i];
      shared[i] = from_lanes([&](unsigned lane) { return is_shared[nodes[lane]] ? 1.0 : 0.0; });
      any_shared += shared[i];
    }
    if (terms.convection && lane_sum(any_shared) > 0) {
      compute(still, batch, false);
      for (unsigned i = 0; i < n_points<dim>; ++i) {
        for (unsigned j = 0; j <= i; ++j) {
          const Simd symmetric_convection = (cells(i, j) + cells(j, i)) / 2 - still(i, j);
          cells(i, j) -= shared[i] * shared[j] * symmetric_convection;
          cells(j, i) -= (i == j ? 0 : 1) * shared[i] * shared[j] * symmetric_convection;
        }
      }
    }
    cells.add_to(batch, matrix);
  }
  add_backflow(matrix, true);
  space.constraints.project(matrix);
}

template void MomentumOperator<2>::assemble(const MomentumTerms&, LocalMatrix<double>&) const;
template void MomentumOperator<3>::assemble(const MomentumTerms&, LocalMatrix<double>&) const;
template void MomentumOperator<2>::assemble_one_component(LocalMatrix<float>&) const;
template void MomentumOperator<3>::assemble_one_component(LocalMatrix<float>&) const;

}  // namespace efflux
