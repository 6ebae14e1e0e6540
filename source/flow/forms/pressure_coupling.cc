#include <efflux/discretization/kernels/cell_field.h>
#include <efflux/flow/forms/forms.h>
#include <efflux/flow/forms/pressure_coupling.h>

#include <algorithm>
#include <numeric>

namespace efflux {

template <int dim>
PressureCoupling<dim>::PressureCoupling(const Space<dim>& space, const OutletFaces<dim>& outlets)
    : space_(space), outlets_(outlets) {
  if (has_matrix()) {
    find_pattern();
    on_move_ = space.follow([this] { assemble(); });
  }
}

template <int dim>
void PressureCoupling<dim>::find_pattern() {
  const Nodes& rows = space_.pressure_nodes;
  const Nodes& columns = space_.velocity_nodes;
  std::vector<std::size_t> by_row(rows.in_cells.size());
  std::iota(by_row.begin(), by_row.end(), 0);
  std::sort(by_row.begin(), by_row.end(),
            [&](std::size_t a, std::size_t b) { return rows.in_cells[a] < rows.in_cells[b]; });

  row_start_.assign(1, 0);
  auto next = by_row.begin();
  for (unsigned row = 0; row < rows.n_local; ++row) {
    for (; next != by_row.end() && rows.in_cells[*next] == row; ++next) {
      const unsigned* const of_cell = columns.of_cell(*next / rows.per_cell);
      columns_.insert(columns_.end(), of_cell, of_cell + columns.per_cell);
    }
    const auto first = columns_.begin() + row_start_.back();
    std::sort(first, columns_.end());
    columns_.erase(std::unique(first, columns_.end()), columns_.end());
    row_start_.push_back(columns_.size());
  }
  columns_.shrink_to_fit();
}

template <int dim>
CellField<dim, dim> PressureCoupling<dim>::of_shape_function(const Batch<dim>& batch, unsigned j) {
  CellField<dim, 1, Basis::pressure> shape(batch);
  shape.clear();
  shape.value[0][j] += 1;
  shape.interpolate();
  CellField<dim, dim> test(batch);
  test.clear();
  for (unsigned q = 0; q < batch.n_points(); ++q) {
    test.set_isotropic_flux(batch, q, batch.weight(q) * shape.value[0][q]);
  }
  test.template test<true>();
  return test;
}

template <int dim>
void PressureCoupling<dim>::assemble() {
  set_zero(values_, dim * columns_.size());
  for (const Batch<dim>& batch : space_.batches) {
    for (unsigned j = 0; j < space_.pressure_nodes.per_cell; ++j) {
      const CellField<dim, dim> test = of_shape_function(batch, j);
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        const unsigned row = batch.nodes(Basis::pressure)[j][lane];
        for (unsigned i = 0; i < test.n_nodes(); ++i) {
          const std::size_t k = std::lower_bound(columns_.begin() + row_start_[row],
                                                 columns_.begin() + row_start_[row + 1],
                                                 batch.nodes(Basis::velocity)[i][lane]) -
                                columns_.begin();
          for (unsigned c = 0; c < dim; ++c) {
            values_[dim * k + c] += test.value[c][i][lane];
          }
        }
      }
    }
  }
}

template <int dim>
void PressureCoupling<dim>::add_forces(double factor, const Vector& p, const Vector& at_outlets,
                                       Vector& load) const {
  if (!has_matrix()) {
    Forms<dim>::add_pressure(space_, factor, p, load);
  }
  for (std::size_t row = 0; row + 1 < row_start_.size(); ++row) {
    const double weight = factor * p[row];
    for (std::size_t k = row_start_[row]; k < row_start_[row + 1]; ++k) {
      double* const target = &load[std::size_t{dim} * columns_[k]];
      store(efflux::load<Pack<double, 2>>(target) +
                weight * efflux::load<Pack<double, 2>>(&values_[dim * k]),
            target);
      if constexpr (dim == 3) {
        target[2] += weight * values_[dim * k + 2];
      }
    }
  }
  Forms<dim>::add_wall_pressure(space_, -factor, p, load);
  outlets_.add_pressures(-factor, at_outlets, load);
}

template <int dim>
void PressureCoupling<dim>::test_divergence(const Vector& u, Vector& result) const {
  if (!has_matrix()) {
    Forms<dim>::test_divergence(space_, u, result);
    return;
  }
  result.resize(space_.pressure_nodes.n_local);
  for (std::size_t row = 0; row < result.size(); ++row) {
    Pack<double, 2> in_plane{};
    double across = 0;
    for (std::size_t k = row_start_[row]; k < row_start_[row + 1]; ++k) {
      const double* const source = &u[std::size_t{dim} * columns_[k]];
      in_plane += load<Pack<double, 2>>(source) * load<Pack<double, 2>>(&values_[dim * k]);
      if constexpr (dim == 3) {
        across += source[2] * values_[dim * k + 2];
      }
    }
    result[row] = in_plane[0] + in_plane[1] + across;
  }
  Forms<dim>::complete_divergence(space_, u, result);
}

template class PressureCoupling<2>;
template class PressureCoupling<3>;

}  // namespace efflux
